//! A proxy on loopback that stands for a network cable, and can be cut.

use std::io::{Read, Write};
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// Whatever is sent is lost, and with it that connection. Neither end is told.
    Swallows,
    /// Whatever is sent waits, and arrives when the cable is mended, as TCP would have it.
    Delays,
    /// Both ends are told at once.
    Resets,
}

pub struct Cable {
    pub address: SocketAddr,
    state: Arc<Mutex<CableState>>,
}

#[derive(Default)]
struct CableState {
    cut: Option<Cut>,
    ends: Vec<TcpStream>,
    is_dropped: bool,
}

impl Cable {
    pub fn to(server: SocketAddr) -> Cable {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let cable = Cable { address: listener.local_addr().unwrap(), state: Arc::default() };
        let state = Arc::clone(&cable.state);
        std::thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let mut locked = state.lock().unwrap();
                if locked.is_dropped {
                    return;
                }
                let far = (locked.cut != Some(Cut::Resets)).then(|| TcpStream::connect(server));
                let Some(Ok(far)) = far else { continue };
                for (from, to) in [(&near, &far), (&far, &near)] {
                    to.set_nodelay(true).unwrap();
                    let ends = [from, to].map(|end| end.try_clone().unwrap());
                    let state = Arc::clone(&state);
                    std::thread::spawn(move || carry(ends, &state));
                }
                locked.ends.retain(|end| end.peer_addr().is_ok());
                locked.ends.extend([near, far]);
            }
        });
        cable
    }

    pub fn cut(&self, cut: Cut) {
        let mut state = self.state.lock().unwrap();
        state.cut = Some(cut);
        if cut == Cut::Resets {
            state.ends.drain(..).for_each(|end| drop(end.shutdown(Shutdown::Both)));
        }
    }

    pub fn mend(&self) {
        self.state.lock().unwrap().cut = None;
    }
}

impl Drop for Cable {
    fn drop(&mut self) {
        self.cut(Cut::Resets);
        self.state.lock().unwrap().is_dropped = true;
        let _ = TcpStream::connect(self.address);
    }
}

fn carry([mut from, mut to]: [TcpStream; 2], state: &Mutex<CableState>) {
    let cut = || state.lock().unwrap().cut;
    let mut bytes = [0; 16_384];
    let mut is_broken = false;
    loop {
        let length = from.read(&mut bytes).unwrap_or(0);
        while cut() == Some(Cut::Delays) {
            std::thread::sleep(Duration::from_millis(10));
        }
        is_broken |= cut().is_some();
        if length == 0 {
            if !is_broken {
                let _ = to.shutdown(Shutdown::Write);
            }
            return;
        }
        is_broken = is_broken || to.write_all(&bytes[..length]).is_err();
    }
}
