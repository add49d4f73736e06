//! Limits on what files may bring into memory. Together they hold a command under 512 MiB.
//!
//! Each is set by the shape that costs most, and lies far above real files. Whoever has a larger file and
//! the memory for it raises them all in proportion, with one environment variable.

use std::fmt;
use std::sync::LazyLock;

pub const VARIABLE: &str = "LEADTIME_MEMORY_MIB";
const USUAL_MEMORY_MIB: u32 = 512;

/// A file that is read whole, and all such files of one site or one analysis together.
pub const FILE_BYTES: Limit = Limit::bytes(16 << 20);
/// Nested tables take 250 times their text.
pub const TOML_BYTES: Limit = Limit::bytes(1 << 20);
/// Settings are held in several forms at once, and take twice as much again.
pub const SETTINGS_BYTES: Limit = Limit::bytes(256 << 10);
/// The saved state, and a recording's line that holds it or the models.
pub const STORED_BYTES: Limit = Limit::bytes(64 << 20);

static MEMORY_MIB: LazyLock<Result<u32, String>> = LazyLock::new(|| {
    #[allow(clippy::disallowed_methods, reason = "it bears only on what is loaded")]
    let text = std::env::var(VARIABLE).unwrap_or_else(|_| USUAL_MEMORY_MIB.to_string());
    let memory_mib = text.trim().parse().ok().filter(|mib| *mib >= USUAL_MEMORY_MIB);
    memory_mib.ok_or_else(|| {
        format!("{VARIABLE} is {text:?}; give a whole number of MiB, at least {USUAL_MEMORY_MIB}")
    })
});

/// Whether the variable is unset or can be used.
pub fn check_variable() -> Result<(), String> {
    MEMORY_MIB.clone().map(drop)
}

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    usual: usize,
    is_bytes: bool,
}

impl Limit {
    pub const fn bytes(usual: usize) -> Limit {
        Limit { usual, is_bytes: true }
    }

    pub const fn count(usual: usize) -> Limit {
        Limit { usual, is_bytes: false }
    }

    pub fn get(self) -> usize {
        let memory_mib = *MEMORY_MIB.as_ref().unwrap_or(&USUAL_MEMORY_MIB);
        let scaled = self.usual as u64 * u64::from(memory_mib) / u64::from(USUAL_MEMORY_MIB);
        scaled.min(isize::MAX as u64) as usize
    }

    pub fn mib(self) -> u32 {
        (self.get() >> 20) as u32
    }

    /// `complaint` has `{}` where the limit belongs, and ends with a mend.
    pub fn check(self, amount: usize, complaint: &str) -> Result<(), String> {
        if amount <= self.get() { Ok(()) } else { Err(self.refusal(complaint)) }
    }

    pub fn refusal(self, complaint: &str) -> String {
        format!("{}, or raise {VARIABLE}", complaint.replace("{}", &self.to_string()))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.get() {
            count if !self.is_bytes => write!(f, "{count}"),
            bytes if bytes.is_multiple_of(1 << 20) || bytes > 16 << 20 => {
                write!(f, "{} MiB", bytes >> 20)
            }
            bytes => write!(f, "{} KiB", bytes >> 10),
        }
    }
}

/// About how many values a JSON text has. Each may cost a hundred times its text once it is read, so
/// the length alone says little.
pub fn json_values(json: &[u8]) -> usize {
    let mut values = 1;
    let mut is_quoted = false;
    let mut bytes = json.iter();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'"' => is_quoted = !is_quoted,
            b',' | b'[' | b'{' if !is_quoted => values += 1,
            _ => {}
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_counted_and_what_stands_in_quotes_is_not() {
        assert_eq!(json_values(br#"{"a": [1, 2, 3], "b,[{": "\",\\"}"#), 6);
    }

    #[test]
    fn a_refusal_states_the_limit_and_both_mends() {
        let complaint = "has over {}; split it";
        assert_eq!(SETTINGS_BYTES.check(256 << 10, complaint), Ok(()));
        assert_eq!(
            SETTINGS_BYTES.check((256 << 10) + 1, complaint).unwrap_err(),
            "has over 256 KiB; split it, or raise LEADTIME_MEMORY_MIB"
        );
    }
}
