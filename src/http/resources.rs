//! Creating, listing and deleting, which work alike for every kind of resource.

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::LOCATION;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::{IntoParams, ToSchema};

use super::call::{Call, json_reply};
use crate::service::{Context, ErrorCode, Id, Job, Resource, Result, excerpt, json};

const LONGEST_PAGE: u32 = 1000;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct CreateQuery {
    /// With `false` the spec stays in this server's memory, unlisted, and never reaches the store.
    persist: Option<bool>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ListQuery {
    /// The most entries in a page: 100 unless given.
    #[param(minimum = 1, maximum = 1000)]
    limit: Option<u32>,
    /// The `next` of the page before.
    #[param(pattern = "^[0-9a-f]{32}$")]
    after: Option<String>,
}

/// Stored specs, in the order of their ids.
#[derive(Serialize, ToSchema)]
pub struct Page {
    items: Vec<PageItem>,
    /// Pass it as `after` for the next page. The last page has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct PageItem {
    id: String,
    /// Left out if it is over 4 KiB, or damaged.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    spec: Option<Box<RawValue>>,
}

impl Call {
    /// Creates the resource that the body specifies, and answers with its description and the
    /// warnings about the body.
    pub async fn create<R: Resource, A: Serialize + 'static>(
        mut self,
        describe: fn(&Context<R>, &[String], &Job) -> Result<A>,
    ) -> Result<Response> {
        let CreateQuery { persist } = self.query()?;
        let (body, scope) = (self.body().await?, self.scope);
        let created = scope.create(body, persist.unwrap_or(true)).await?;
        let location = format!("/v1/{}/{}", R::COLLECTION, created.context.id);
        let job = move |context: &Context<R>, job: &Job| {
            json::write(&describe(context, &created.warnings, job)?, job)
        };
        let reply = json_reply(scope.run_on(created.context, Box::new(job)).await?);
        Ok(match created.is_new {
            true => (StatusCode::CREATED, [(LOCATION, location)], reply).into_response(),
            false => reply,
        })
    }

    pub async fn list<R: Resource>(mut self) -> Result<Response> {
        let ListQuery { limit, after } = self.query()?;
        let limit = limit.unwrap_or(100);
        if !(1..=LONGEST_PAGE).contains(&limit) {
            let detail = format!("`limit` is {limit}; give one from 1 to {LONGEST_PAGE}");
            return Err(ErrorCode::MalformedRequest.because(detail));
        }
        let after = after.map(|text| {
            Id::parse(&text).ok_or_else(|| {
                ErrorCode::MalformedRequest.because(format!(
                    "`after` is `{}`, which is no id; give the `next` of the page before",
                    excerpt(&text)
                ))
            })
        });
        let page = (self.scope).list::<R>(after.transpose()?, limit as usize);
        let page = page.await?;
        let item = |(id, spec): (Id, _)| PageItem { id: id.to_string(), spec };
        let page = Page {
            items: page.items.into_iter().map(item).collect(),
            next: page.next.map(|id| id.to_string()),
        };
        Ok(Json(page).into_response())
    }

    pub async fn delete<R: Resource>(self) -> Result<Response> {
        self.scope.delete::<R>(&self.name).await?;
        Ok(StatusCode::NO_CONTENT.into_response())
    }
}
