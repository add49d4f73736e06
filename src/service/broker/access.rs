//! Who gets into the embedded broker, and what each may publish.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use leadtime_base::{Id, Name};
use leadtime_config::Loaded;
use leadtime_config::service::{Role, Secret};
use leadtime_feed::Input;
use rmqtt::hook::{Handler, HookResult, Parameter, ReturnType};
use rmqtt::types::{AuthResult, ConnectInfo, LastWill, PublishAclResult};

use crate::logging::Seldom;
use crate::mqtt::RETAINED_COMMAND;
use crate::{secrets, site_prefix};

/// The daemon's own account. Its password is made at each start and never leaves the process.
pub const DAEMON: &str = "$leadtime";

#[derive(Clone)]
pub struct Access {
    prefix: String,
    daemon: Secret,
    accounts: BTreeMap<String, (Role, Secret)>,
    refusals: Arc<Mutex<Seldom>>,
}

impl Access {
    pub fn new(loaded: &Loaded, daemon: Secret) -> anyhow::Result<Access> {
        let (prefix, accounts) =
            (site_prefix(&loaded.settings.site.name), secrets::accounts(loaded)?);
        Ok(Access { prefix, daemon, accounts, refusals: Arc::default() })
    }

    fn role(&self, name: &str) -> Option<Role> {
        let anybody = self.accounts.is_empty().then_some(Role::Operator);
        self.accounts.get(name).map(|(role, _)| *role).or(anybody)
    }

    fn admit(&self, client: &ConnectInfo) -> AuthResult {
        let name = client.username().map_or("", |name| name);
        let password = client.password().map_or(&[][..], |password| password);
        let known = match name {
            DAEMON if self.daemon.is(password) => return AuthResult::Allow(true, None),
            DAEMON => false,
            _ if self.accounts.is_empty() => true,
            _ => self.accounts.get(name).is_some_and(|(_, secret)| secret.is(password)),
        };
        if !known {
            // The name is not logged: people type their password there.
            self.log(format_args!("a client with a wrong name or password"));
            return AuthResult::BadUsernameOrPassword;
        }
        // The broker publishes a last will without asking again.
        let will = client.last_will().map(|will| match will {
            LastWill::V3(will) => &will.topic,
            LastWill::V5(will) => &will.topic,
        });
        if will.is_none_or(|topic| self.may_publish(name, topic)) {
            AuthResult::Allow(false, None)
        } else {
            AuthResult::NotAuthorized
        }
    }

    fn may_publish(&self, name: &str, topic: &str) -> bool {
        let relative = topic.strip_prefix(&self.prefix).unwrap_or_default();
        let relative = relative.strip_prefix(RETAINED_COMMAND).unwrap_or(relative);
        let commands = Input::of(relative).is_some_and(|(input, _)| {
            input.is_request() && !matches!(input, Input::Evidence | Input::Plant)
        });
        let allowed = match self.role(name) {
            _ if relative.split('/').next() == Some("out") || topic.contains(['+', '#']) => false,
            Some(Role::Operator) => true,
            Some(Role::Sensor) => !commands,
            Some(Role::Viewer) | None => false,
        };
        if !allowed {
            self.log(format_args!(
                "a message on {} from account {:?}",
                Id::new(topic),
                Name::new(name)
            ));
        }
        allowed
    }

    fn is_command(&self, topic: &str) -> bool {
        topic
            .strip_prefix(&self.prefix)
            .is_some_and(|relative| relative.split('/').next() == Some("cmd"))
    }

    fn log(&self, what: std::fmt::Arguments<'_>) {
        if self.refusals.lock().is_ok_and(|mut refusals| refusals.is_due()) {
            tracing::warn!("the broker refused {what}");
        }
    }
}

#[async_trait::async_trait]
impl Handler for Access {
    async fn hook(&self, moment: &Parameter, _: Option<HookResult>) -> ReturnType {
        let verdict = match moment {
            Parameter::ClientAuthenticate(client) => HookResult::AuthResult(self.admit(client)),
            Parameter::MessagePublishCheckAcl(session, message) => {
                let allowed =
                    self.may_publish(session.id.username.as_deref().unwrap_or(""), &message.topic);
                // The connection stays: a gateway with one wrong topic keeps its other feeds.
                let refused = || PublishAclResult::rejected(false, None);
                HookResult::PublishAclResult(if allowed {
                    PublishAclResult::allow()
                } else {
                    refused()
                })
            }
            Parameter::MessagePublish(_, _, message)
                if message.retain && self.is_command(&message.topic) =>
            {
                let mut flagged = (*message).clone();
                let relative = &message.topic[self.prefix.len()..];
                flagged.topic = format!("{}{RETAINED_COMMAND}{relative}", self.prefix).into();
                flagged.retain = false;
                HookResult::Publish(flagged)
            }
            _ => return (true, None),
        };
        (false, Some(verdict))
    }
}
