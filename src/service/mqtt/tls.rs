//! TLS to a broker, from the certificates that the settings name.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use leadtime_config::service::MqttSettings;
use rumqttc::tokio_rustls::rustls::pki_types::pem::PemObject;
use rumqttc::tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rumqttc::tokio_rustls::rustls::{ClientConfig, RootCertStore, crypto};
use rumqttc::{TlsConfiguration, Transport};

/// Reads the certificates now, so that a bad one stops the start and is named.
pub(super) fn transport(mqtt: &MqttSettings, folder: &Path) -> anyhow::Result<Transport> {
    let Some(ca_file) = &mqtt.ca_file else {
        return Transport::try_tls_with_default_config()
            .context("the system's certificates cannot be used; set mqtt.ca_file");
    };
    let certificates = |key: &str, file: &Path| {
        let path = folder.join(file);
        let read = CertificateDer::pem_file_iter(&path).and_then(Iterator::collect);
        let read: Vec<_> = read.with_context(|| format!("{key}: {}", path.display()))?;
        ensure!(!read.is_empty(), "{key}: {} holds no PEM certificate", path.display());
        Ok(read)
    };
    let mut trusted = RootCertStore::empty();
    for certificate in certificates("mqtt.ca_file", ca_file)? {
        trusted.add(certificate).context("mqtt.ca_file")?;
    }
    #[allow(deprecated, reason = "ring lacks only post-quantum key exchange, and builds anywhere")]
    let builder = ClientConfig::builder_with_provider(Arc::new(crypto::ring::default_provider()))
        .with_safe_default_protocol_versions()?
        .with_root_certificates(trusted);
    let config = match mqtt.cert_file.as_ref().zip(mqtt.key_file.as_ref()) {
        Some((cert_file, key_file)) => {
            let path = folder.join(key_file);
            // The parser's own message may quote a line of the key.
            let key = PrivateKeyDer::from_pem_file(&path).ok().with_context(|| {
                format!(
                    "mqtt.key_file: {} cannot be read as an unencrypted PEM key",
                    path.display()
                )
            })?;
            let chain = certificates("mqtt.cert_file", cert_file)?;
            builder.with_client_auth_cert(chain, key).context("mqtt.cert_file and mqtt.key_file")?
        }
        None => builder.with_no_client_auth(),
    };
    Ok(Transport::tls_with_config(TlsConfiguration::Rustls(Arc::new(config))))
}
