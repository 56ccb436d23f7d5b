use axum::body::{Body, to_bytes};
use axum::routing::get;
use serde_json::Value;
use tower::ServiceExt;

use super::*;

#[tokio::test]
async fn a_panic_in_a_route_is_a_problem_that_an_allowed_site_can_read() {
    async fn broken() -> &'static str {
        panic!("a test")
    }
    let site = "https://app.example";
    let access = Access::new(&[], &[site.parse().unwrap()], [127, 0, 0, 1].into());
    let limits = Limits { idle_timeout: Duration::from_secs(30), body_bytes: 1 << 20 };
    let app = App::new(Service::for_tests(), access, limits);
    let stack = stack(Router::new().route("/broken", get(broken)), app);
    let request = Request::get("/broken").header("origin", site).body(Body::empty()).unwrap();
    let (head, body) = stack.oneshot(request).await.unwrap().into_parts();
    let problem: Value = serde_json::from_slice(&to_bytes(body, 4096).await.unwrap()).unwrap();
    assert_eq!((head.status.as_u16(), &problem["code"]), (500, &"internal_error".into()));
    assert_eq!(problem["request_id"], head.headers["x-request-id"].to_str().unwrap());
    assert_eq!(head.headers["access-control-allow-origin"], site);
}
