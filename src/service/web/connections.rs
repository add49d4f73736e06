//! Bounds the web server's connections, each of which may hold a request and a whole snapshot.
//!
//! Beyond the limit the oldest is closed, and not the newest refused: one that has died unnoticed must
//! not keep the bridge out, and a page connects again by itself.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, SocketAddr};
use std::pin::Pin;
use std::sync::{Arc, Weak};
use std::task::{Context, Poll};

use axum::serve::Listener;
use socket2::{SockRef, Socket};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};

/// A browser opens up to six.
const MOST_CONNECTIONS: usize = 96;

pub struct Connections {
    listener: TcpListener,
    /// The oldest first.
    open: VecDeque<Weak<Socket>>,
}

pub struct Connection {
    stream: TcpStream,
    /// The same socket, by which the listener can close it.
    _twin: Arc<Socket>,
}

impl Connections {
    pub fn new(listener: TcpListener) -> Connections {
        Connections { listener, open: VecDeque::new() }
    }
}

impl Listener for Connections {
    type Io = Connection;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Connection, SocketAddr) {
        loop {
            let (stream, address) = Listener::accept(&mut self.listener).await;
            let _ = stream.set_nodelay(true);
            let Ok(twin) = SockRef::from(&stream).try_clone().map(Arc::new) else { continue };
            self.open.retain(|socket| socket.strong_count() > 0);
            if self.open.len() == MOST_CONNECTIONS
                && let Some(oldest) = self.open.pop_front().and_then(|socket| socket.upgrade())
            {
                let _ = oldest.shutdown(Shutdown::Both);
            }
            self.open.push_back(Arc::downgrade(&twin));
            return (Connection { stream, _twin: twin }, address);
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        into: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, into)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.stream).poll_write_vectored(context, parts)
    }

    /// Otherwise the server would copy each body into a buffer of the connection.
    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
