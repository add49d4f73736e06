//! A pseudo-terminal that stands for a serial port. The test holds the far end of its cable.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use rustix::fs::{OFlags, fcntl_setfl};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

use crate::rig::eventually;

/// Dropping it pulls the adapter: the daemon's end hangs up, and the port's name goes.
pub struct Terminal {
    far_end: File,
    link: PathBuf,
}

impl Terminal {
    pub fn plug_in(link: &Path) -> Terminal {
        let far_end =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&far_end).unwrap();
        unlockpt(&far_end).unwrap();
        fcntl_setfl(&far_end, OFlags::NONBLOCK).unwrap();
        let mut settings = tcgetattr(&far_end).unwrap();
        settings.make_raw();
        settings.set_speed(50).unwrap();
        tcsetattr(&far_end, OptionalActions::Now, &settings).unwrap();
        let port = ptsname(&far_end, Vec::new()).unwrap().into_string().unwrap();
        std::os::unix::fs::symlink(port, link).unwrap();
        Terminal { far_end: far_end.into(), link: link.into() }
    }

    /// The speed that the daemon sets, once it has opened the port.
    pub fn baud(&self) -> u32 {
        let speed = || tcgetattr(&self.far_end).unwrap().input_speed();
        eventually("the port to be opened", || Some(speed()).filter(|baud| *baud != 50))
    }

    /// Sends as a talker at `baud`. A pseudo-terminal ignores speeds, so what a receiver at the daemon's
    /// speed would make of it is worked out here.
    pub fn send(&self, bytes: impl AsRef<[u8]>, baud: u32) {
        (&self.far_end).write_all(&received(bytes.as_ref(), baud, self.baud())).unwrap();
    }
}

impl Read for &Terminal {
    /// Gives nothing while the daemon has nothing to say, or has not opened the port.
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        (&self.far_end).read(buffer).map_err(|_| ErrorKind::WouldBlock.into())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.link);
    }
}

/// A UART waits for the line to fall, and samples the middle of each of the next eight bits.
fn received(bytes: &[u8], sent_baud: u32, read_baud: u32) -> Vec<u8> {
    let frame = |byte: &u8| {
        (0..10).map({
            let bits = 0x200 | u16::from(*byte) << 1;
            move |index| bits >> index & 1 == 1
        })
    };
    let line: Vec<bool> = bytes.iter().flat_map(frame).collect();
    let level = |at: f64| line.get(at as usize).copied().unwrap_or(true);
    let bit = f64::from(sent_baud) / f64::from(read_baud);
    let mut read = Vec::new();
    let mut at = 0.0;
    while let Some(start) = (at as usize..line.len()).find(|index| !line[*index]) {
        let start = (start as f64).max(at);
        let sample = |index: u8| u8::from(level(start + (f64::from(index) + 1.5) * bit)) << index;
        read.push((0..8).map(sample).sum());
        at = start + 9.5 * bit;
    }
    read
}
