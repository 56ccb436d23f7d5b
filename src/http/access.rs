//! Who may call: API keys, other sites' pages, and foreign host names.

use std::net::IpAddr;
use std::str::FromStr;

use axum::http::HeaderMap;
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;

use crate::service::{ErrorCode, Result, excerpt};

/// An entry of `--cors-origins`, spelt as browsers send it, or `*`.
#[derive(Clone, Debug)]
pub struct Origin(String);

impl FromStr for Origin {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim().trim_end_matches('/').to_ascii_lowercase();
        let default_port = match text.split_once("://") {
            // An empty variable allows nothing.
            None if text == "*" || text.is_empty() => return Ok(Self(text)),
            Some((scheme, rest)) if rest.parse::<Authority>().is_ok() && !rest.contains('*') => {
                if scheme == "https" {
                    ":443"
                } else {
                    ":80"
                }
            }
            _ => return Err("an origin looks like https://example.org, with no path".to_owned()),
        };
        Ok(Self(text.trim_end_matches(default_port).to_owned()))
    }
}

/// Where a request that may be served comes from.
pub enum Site {
    /// The server's own pages, or a client that is no browser.
    Own,
    /// A page of one of `--cors-origins`.
    Allowed,
}

pub struct Access {
    /// Hashes compare in constant time, whatever the keys' lengths.
    keys: Vec<blake3::Hash>,
    origins: Vec<String>,
    /// Without keys, a page could reach a loopback server by pointing its own name at it.
    local_hosts_only: bool,
}

impl Access {
    pub fn new(keys: &[String], origins: &[Origin], listening_on: IpAddr) -> Self {
        let keys = keys.iter().map(|key| key.trim());
        let keys: Vec<_> =
            (keys.filter(|key| !key.is_empty())).map(|key| blake3::hash(key.as_bytes())).collect();
        let origins = origins.iter().map(|origin| origin.0.clone());
        Self {
            local_hosts_only: keys.is_empty() && listening_on.to_canonical().is_loopback(),
            keys,
            origins: origins.filter(|origin| !origin.is_empty()).collect(),
        }
    }

    pub fn needs_key(&self) -> bool {
        !self.keys.is_empty()
    }

    /// Refuses the pages of sites that are not allowed.
    pub fn check_site(&self, headers: &HeaderMap, api: bool) -> Result<Site> {
        let text = |name: &str| Some(String::from_utf8_lossy(headers.get(name)?.as_bytes()));
        let host = text(HOST.as_str()).unwrap_or_default();
        if self.local_hosts_only && !host.is_empty() && !self.knows_host(host_name(&host)) {
            return Err(ErrorCode::CrossOrigin.because(format!(
                "the Host `{}` is not local, and the server listens on loopback without keys; \
                 use localhost, set --api-keys, or add its origin to --cors-origins",
                excerpt(&host)
            )));
        }
        let site = text("sec-fetch-site");
        let Some(origin) = text(ORIGIN.as_str()) else {
            // An image or a script sends no origin, yet could make the server compute.
            let embedded = matches!(site.as_deref(), Some("cross-site" | "same-site"))
                && text("sec-fetch-dest").as_deref() != Some("document");
            return match api && embedded {
                true => Err(ErrorCode::CrossOrigin.because(
                    "another site's page embeds this address; call it with fetch() from an \
                     origin in --cors-origins",
                )),
                false => Ok(Site::Own),
            };
        };
        let allowed = |known: &String| known == "*" || known.eq_ignore_ascii_case(&origin);
        if self.origins.iter().any(allowed) {
            return Ok(Site::Allowed);
        }
        // A proxy may rewrite Host; then only the browser knows that the page is our own.
        let own_page = site.as_deref() == Some("same-origin")
            || (origin.split_once("://")).is_some_and(|(_, rest)| rest.eq_ignore_ascii_case(&host));
        match own_page {
            true => Ok(Site::Own),
            false => Err(ErrorCode::CrossOrigin.because(format!(
                "pages from `{}` may not call this server; add that origin to --cors-origins",
                excerpt(&origin)
            ))),
        }
    }

    fn knows_host(&self, name: &str) -> bool {
        let name = name.to_ascii_lowercase();
        let of_origin = |origin: &String| {
            (origin.split_once("://")).is_some_and(|(_, authority)| host_name(authority) == name)
        };
        name == "localhost"
            || name.ends_with(".localhost")
            || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
            || self.origins.iter().any(of_origin)
    }

    pub fn check_key(&self, headers: &HeaderMap) -> Result<()> {
        if !self.needs_key() {
            return Ok(());
        }
        let bearer = (headers.get(AUTHORIZATION))
            .and_then(|value| value.as_bytes().split_at_checked("bearer ".len()))
            .filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"bearer "));
        let Some((_, key)) = bearer else {
            return Err(ErrorCode::Unauthorized
                .because("this server needs an API key; send `Authorization: Bearer KEY`"));
        };
        let given = blake3::hash(key.trim_ascii());
        match self.keys.iter().filter(|&key| *key == given).count() {
            0 => Err(ErrorCode::Unauthorized
                .because("the API key is not one of this server's; ask its operator for one")),
            _ => Ok(()),
        }
    }
}

/// `host`, `host:port` or `[::1]:port` without the port and the brackets.
fn host_name(authority: &str) -> &str {
    let name = match authority.rsplit_once(':') {
        Some((name, port)) if port.bytes().all(|byte| byte.is_ascii_digit()) => name,
        _ => authority,
    };
    name.trim_matches(['[', ']']).trim_end_matches('.')
}
