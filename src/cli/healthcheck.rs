//! `agcodes healthcheck`, for an image that holds no other program.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(3);

pub fn run(listen: SocketAddr) -> Result<(), String> {
    let mut address = listen;
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
        });
    }
    let reply = ask(address).map_err(|error| {
        format!("no server answers at {address}: {error}; start it, or give its --listen")
    })?;
    match reply.split(' ').nth(1) {
        Some("200") => Ok(()),
        _ => Err(format!(
            "the server at {address} is not ready: {}",
            reply.lines().last().unwrap_or("it sent nothing")
        )),
    }
}

fn ask(address: SocketAddr) -> io::Result<String> {
    let mut stream = TcpStream::connect_timeout(&address, PATIENCE)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.write_all(b"GET /readyz HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n")?;
    let mut reply = String::new();
    stream.take(1 << 16).read_to_string(&mut reply)?;
    Ok(reply)
}
