//! An S3 bucket: its settings, checked at start-up, and what may be told of its failures.

use std::error::Error;
use std::time::Duration;

use object_store::aws::{AmazonS3, AmazonS3Builder, AmazonS3ConfigKey as Setting};
use object_store::client::HttpError;
use object_store::{Certificate, ClientConfigKey, ClientOptions, RetryConfig};
use reqwest::Url;

/// Configured by the usual `AWS_*` variables.
pub fn bucket(name: &str) -> Result<AmazonS3, Box<dyn Error>> {
    // This fails only where a provider is installed already.
    #[allow(deprecated, reason = "ring has no post-quantum key exchange, but builds far faster")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // The image has no certificate files, so the binary carries the public roots.
    let mut options = ClientOptions::new().with_connect_timeout(Duration::from_secs(2));
    for root in webpki_root_certs::TLS_SERVER_ROOT_CERTS {
        options = options.with_root_certificate(Certificate::from_der(root)?);
    }
    let mut builder =
        AmazonS3Builder::new().with_client_options(options).with_disable_bulk_delete(true);
    // As `from_env` does, which would lose either these options or the variables' own.
    for (variable, value) in std::env::vars_os() {
        let variable = variable.to_string_lossy();
        let lower = variable.to_ascii_lowercase();
        let (true, Ok(setting)) = (lower.starts_with("aws_"), lower.parse()) else { continue };
        let value = value.to_str().ok_or_else(|| format!("{variable} is not UTF-8"))?;
        check_setting(setting, value).map_err(|fault| format!("{variable} {fault}"))?;
        if matches!(setting, Setting::Endpoint | Setting::S3Endpoint)
            && address(value)?.scheme() == "http"
        {
            builder = builder.with_allow_http(true);
        }
        builder = builder.with_config(setting, value);
    }
    let given = |setting| builder.get_config_value(&setting);
    let endpoint = given(Setting::S3Endpoint).or_else(|| given(Setting::Endpoint));
    check_names(name, given(Setting::Region).as_deref(), endpoint.as_deref())?;
    // A client that gets a prompt 503 can try again, or try another replica.
    let retries = RetryConfig {
        max_retries: 2,
        retry_timeout: Duration::from_secs(3),
        ..RetryConfig::default()
    };
    Ok(builder.with_bucket_name(name).with_retry(retries).build()?)
}

/// The client puts these into addresses and headers unchecked, and panics on what cannot stand
/// there. A fault never quotes the value, which may be a secret.
fn check_setting(setting: Setting, value: &str) -> Result<(), &'static str> {
    use Setting::*;
    match setting {
        Client(ClientConfigKey::ProxyCaCertificate) => Ok(()),
        _ if value.contains(char::is_control) => {
            Err("holds a line break or another control character; write its file with `printf %s`")
        }
        AccessKeyId | SecretAccessKey | Token | Region | DefaultRegion if value != value.trim() => {
            Err("begins or ends with a space")
        }
        Endpoint | S3Endpoint => address(value).map(drop),
        StsEndpoint | MetadataEndpoint | ContainerCredentialsFullUri if !value.is_empty() => {
            address(value).map(drop)
        }
        _ => Ok(()),
    }
}

/// The bucket's name goes into the path, or with the region into the name of Amazon's host.
fn check_names(bucket: &str, region: Option<&str>, endpoint: Option<&str>) -> Result<(), String> {
    let fits = |bucket: &str, region: &str| {
        let text = match endpoint {
            Some(endpoint) => format!("{endpoint}/{bucket}"),
            None => format!("https://{bucket}.s3.{region}.amazonaws.com"),
        };
        address(&text).is_ok_and(|url| url.query().is_none() && url.fragment().is_none())
    };
    match region {
        _ if !fits("bucket", "region") => Err("the endpoint holds `?` or `#`".to_owned()),
        _ if !fits(bucket, "region") => Err(format!("`{bucket}` cannot be a bucket's name")),
        Some(region) if !fits(bucket, region) => {
            Err(format!("`{region}` is not the name of a region, such as `us-east-1`"))
        }
        _ => Ok(()),
    }
}

/// The client parses each address both as a URI and as a URL, and the two refuse different texts.
fn address(text: &str) -> Result<Url, &'static str> {
    let has_host = text.parse::<hyper::Uri>().is_ok_and(|uri| uri.host().is_some());
    (Url::parse(text).ok())
        .filter(|url| has_host && matches!(url.scheme(), "http" | "https"))
        .ok_or("is not an address of the form `https://host` or `http://host:port`")
}

/// Why a request failed, in words that anyone may read. S3's replies can echo the key id and the
/// session token, and the client quotes them, so only what is known to be harmless is passed on.
pub fn public_cause(error: &object_store::Error) -> String {
    let causes = || super::causes(error);
    let root = causes().last().unwrap_or(error).to_string();
    // The client's type for a refusal is private, so its text has to serve.
    if let Some(refusal) = root.strip_prefix("Server returned non-2xx status code: ") {
        let (status, body) = refusal.split_once(':').unwrap_or((refusal, ""));
        match error_code(body) {
            Some(code) => format!("S3 answered {status} ({code})"),
            None => format!("S3 answered {status}"),
        }
    } else if root.starts_with("Received redirect") {
        "S3 answered with a redirect; check AWS_REGION".to_owned()
    } else if root.starts_with("Failed to read") || causes().any(|cause| cause.is::<HttpError>()) {
        // A token file or the connection failed, and there was no reply to quote.
        root
    } else {
        "the reply is not one that S3 gives; check the endpoint".to_owned()
    }
}

/// The `Code` of an error document, if it looks like one: `NoSuchBucket`, and no key.
fn error_code(body: &str) -> Option<&str> {
    let (code, _) = body.split_once("<Code>")?.1.split_once("</Code>")?;
    let is_word = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (is_word && code.len() <= 64 && code.contains(char::is_lowercase)).then_some(code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_must_fit_the_address_they_go_into() {
        assert!(check_names("my.old_Bucket-1", Some("eu-west-1"), None).is_ok());
        assert!(check_names("tenant:bucket", Some("any place"), Some("http://s3:8333/")).is_ok());
        assert!(check_names("tenant:bucket", None, None).unwrap_err().contains("bucket's name"));
        assert!(check_names("bucket", Some("us east"), None).unwrap_err().contains("region"));
    }
}
