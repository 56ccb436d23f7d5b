//! Start-up and shutdown.

mod cli;

use std::io::{self, Write};
use std::net::SocketAddr;
use std::process::ExitCode;

use agcodes::algebra::field::Simd;
use agcodes::http::{self, Access, LAST_REPLY};
use agcodes::service::Service;
use clap::Parser;
use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::oneshot;

use crate::cli::flags::{Command, Flags};

fn main() -> ExitCode {
    let flags = Flags::parse();
    if let Some(level) = flags.simd {
        level.choose();
    }
    let outcome = match &flags.command {
        Some(Command::Files(command)) => return cli::files::run(command, flags.workers()),
        Some(Command::Openapi) => print_openapi(),
        Some(Command::Healthcheck) => cli::healthcheck::run(flags.listen),
        None => run(&flags),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("agcodes: {cause}");
            ExitCode::FAILURE
        }
    }
}

fn print_openapi() -> Result<(), String> {
    match io::stdout().write_all(http::openapi::document().as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(()),
    }
}

fn run(flags: &Flags) -> Result<(), String> {
    let _log = cli::log::start(flags.log, flags.log_format);
    let runtime = tokio::runtime::Runtime::new().map_err(|error| error.to_string())?;
    let outcome = runtime.block_on(serve(flags));
    runtime.shutdown_background();
    outcome
}

async fn serve(flags: &Flags) -> Result<(), String> {
    let settings = flags.settings()?;
    cli::allocator::tune_for(settings.memory_bytes);
    let service = Service::start(&settings)?;
    let access = Access::new(&flags.api_keys, &flags.cors_origins, flags.listen.ip());
    let mut signalled = stop_signals().map_err(|error| format!("cannot catch signals: {error}"))?;
    let (listener, address) = listen(flags.listen).map_err(|error| {
        let address = flags.listen;
        format!("cannot listen on {address}: {error}; choose another address with --listen")
    })?;
    tracing::info!(
        store = %settings.store,
        workers = settings.workers,
        simd = %Simd::current(),
        "listening on http://{address}"
    );
    if !access.needs_key() && !address.ip().is_loopback() {
        tracing::warn!("there are no --api-keys, so whoever reaches this port may use it");
    }

    let (stop, stopped) = oneshot::channel();
    let server = http::serve(listener, service, access, flags.limits(), stopped);
    signalled().await;
    tracing::info!("finishing the requests under way; a second signal stops at once");
    let _ = stop.send(());
    tokio::select! {
        _ = tokio::time::timeout(flags.deadline + LAST_REPLY, server) => Ok(()),
        () = signalled() => Err("stopped before every request was answered".to_owned()),
    }
}

fn listen(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    // At the usual soft limit, a thousand idle connections would lock every other client out.
    if let Err(error) = rlimit::increase_nofile_limit(1 << 16) {
        tracing::warn!(%error, "cannot raise the limit on open files");
    }
    let socket = match address {
        SocketAddr::V4(_) => TcpSocket::new_v4()?,
        SocketAddr::V6(_) => TcpSocket::new_v6()?,
    };
    // On Windows this option would let two servers share the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    let bound = socket.local_addr()?;
    // The usual backlog of 128 makes a burst of clients wait a second to be heard.
    Ok((socket.listen(4096)?, bound))
}

/// Each call of the result waits for the next SIGTERM or Ctrl-C.
#[cfg(unix)]
fn stop_signals() -> io::Result<impl AsyncFnMut()> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move || {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signals() -> io::Result<impl AsyncFnMut()> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move || interrupt.recv().await.unwrap_or_default())
}
