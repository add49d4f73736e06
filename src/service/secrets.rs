//! Secrets that are kept in files, and ones that we make up.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use leadtime_base::files::read_file;
use leadtime_config::Loaded;
use leadtime_config::service::{Role, Secret};

/// The secret of the setting `key`, or of `<key>_file`.
pub fn resolve(
    key: &str,
    given: &Option<Secret>,
    file: &Option<PathBuf>,
    folder: &Path,
) -> anyhow::Result<Option<Secret>> {
    let Some(file) = file else { return Ok(given.clone()) };
    let source = read_file(&folder.join(file)).with_context(|| format!("{key}_file"))?;
    let text = source.text.trim_end_matches('\n');
    ensure!(!text.is_empty(), "{key}_file: {} is empty; write the secret into it", source.name);
    Ok(Some(Secret::new(text)))
}

/// 128 bits from the system, in hexadecimal.
pub fn random_word() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    std::fs::File::open("/dev/urandom")
        .and_then(|mut source| source.read_exact(&mut bytes))
        .context("cannot read /dev/urandom")?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

/// The role and password of each account on the embedded broker.
pub fn accounts(loaded: &Loaded) -> anyhow::Result<BTreeMap<String, (Role, Secret)>> {
    let accounts = loaded.settings.mqtt.account.iter().map(|(name, account)| {
        let key = format!("mqtt.account.{name}.password");
        let password = resolve(&key, &account.password, &account.password_file, &loaded.folder)?;
        Ok((name.clone(), (account.role, password.with_context(|| format!("{key} is missing"))?)))
    });
    accounts.collect()
}
