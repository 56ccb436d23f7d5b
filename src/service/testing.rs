//! What the tests of this layer share.

use std::time::Duration;

use tokio::time::{sleep, timeout};

/// Waits for what another task or thread will bring about, and panics if it never does.
pub async fn until(condition: impl Fn() -> bool) {
    let poll = async {
        while !condition() {
            sleep(Duration::from_millis(2)).await;
        }
    };
    timeout(Duration::from_secs(30), poll).await.unwrap();
}
