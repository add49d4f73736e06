//! A password, a private CA and a client certificate, against Mosquitto.

use std::process::Command;

use crate::mosquitto::Mosquitto;
use crate::program::{fails, succeeds};
use crate::rig::{Rig, eventually, free_address};

/// Makes `<name>.key` and `<name>.pem`: a CA, or with an issuer, a certificate for 127.0.0.1.
fn certify(rig: &Rig, name: &str, issuer: Option<&str>) {
    let mut words = format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} -keyout {name}.key -out {name}.pem"
    );
    if let Some(ca) = issuer {
        words += &format!(
            " -CA {ca}.pem -CAkey {ca}.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        );
    }
    succeeds(Command::new("openssl").current_dir(rig.path("")).args(words.split(' ')));
}

#[test]
#[ignore = "needs mosquitto and openssl"]
fn the_daemon_gets_in_with_all_three_and_says_which_one_is_wrong() {
    let address = free_address();
    let mut rig = Rig::on("rig", address);
    for (name, issuer) in
        [("ca", None), ("other", None), ("broker", Some("ca")), ("rig", Some("ca"))]
    {
        certify(&rig, name, issuer);
    }
    rig.write("password", "sesame\n");
    succeeds(
        Command::new("mosquitto_passwd")
            .args(["-b", "-c"])
            .arg(rig.path("users"))
            .args(["rig", "sesame"]),
    );
    let _broker = Mosquitto::started(&format!(
        "listener {} 127.0.0.1\ncafile {at}ca.pem\ncertfile {at}broker.pem\nkeyfile {at}broker.key\n\
         require_certificate true\npassword_file {at}users",
        address.port(),
        at = rig.path("").display()
    ));
    let good = format!(
        "mqtt.url = 'mqtts://{address}'\nmqtt.username = 'rig'\nmqtt.password_file = 'password'\n\
         mqtt.ca_file = 'ca.pem'\nmqtt.cert_file = 'rig.pem'\nmqtt.key_file = 'rig.key'"
    );
    rig.set(&good);
    rig.run().light("a");
    rig.stop();

    for (wrong, told) in [
        ("mqtt.ca_file = 'other.pem'", "check mqtt.ca_file"),
        ("mqtt.username = 'cook'", "refuses our account"),
        ("mqtt.cert_file\nmqtt.key_file", "trying again"),
    ] {
        rig.write("log", "");
        rig.set(&good);
        rig.set(wrong);
        rig.start();
        eventually(told, || rig.read("log").contains(told).then_some(()));
        rig.stop();
        assert!(!rig.read("log").contains("connected to"));
    }
    rig.set(&good);
    rig.set("mqtt.key_file = 'ca.pem'");
    assert!(fails(&mut rig.command(&["run"])).contains("mqtt.key_file"));
}
