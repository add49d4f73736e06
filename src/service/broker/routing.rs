//! Sends every message for a subscriber through its mailbox.
//!
//! rmqtt has no hook at that point, so its table of sessions is wrapped. All that is not about messages
//! or subscriptions is passed on to it unchanged.

use std::sync::Arc;

use async_trait::async_trait;
use rmqtt::Result;
use rmqtt::codec::v5::SubscribeAckReason;
use rmqtt::context::ServerContext;
use rmqtt::hook::{Handler, HookResult, Parameter, ReturnType};
use rmqtt::session::Session;
use rmqtt::shared::{DefaultShared, Entry, RetainLoadCallback, Shared};
use rmqtt::types::{
    ClientId, ForwardedCount, ForwardedRecipients, From, Id, IsAdmin, MsgID, NodeId,
    OfflineSession, Publish, PublishAclResult, Reason, SessionStatus, SubRelations,
    SubRelationsMap, SubsSearchParams, SubsSearchResult, Subscribe, SubscribeReturn, To,
    TopicFilter, Tx, Unsubscribe,
};
use tokio::sync::Mutex;

use super::mailboxes::Mailboxes;
use super::message::detach;

type Forwarded<T, Partly = T> = std::result::Result<T, (Partly, Vec<(To, From, Publish, Reason)>)>;

#[derive(Clone)]
pub struct Routing {
    context: ServerContext,
    sessions: DefaultShared,
    mailboxes: Mailboxes,
    /// Each new subscription makes a list of its retained messages. One such list is made at a time.
    retained_turn: Arc<Mutex<()>>,
}

impl Routing {
    pub fn new(context: &ServerContext, mailboxes: Mailboxes) -> Routing {
        let sessions = DefaultShared::new(Some(context.clone()));
        Routing { context: context.clone(), sessions, mailboxes, retained_turn: Arc::default() }
    }
}

#[async_trait]
impl Handler for Routing {
    async fn hook(&self, moment: &Parameter, _: Option<HookResult>) -> ReturnType {
        match moment {
            Parameter::SessionCreated(session) => self.mailboxes.open(&session.id),
            Parameter::ClientConnected(session) => {
                let outlet = self.sessions.entry(session.id.clone()).tx();
                self.mailboxes.connect(&session.id, outlet);
            }
            Parameter::ClientDisconnected(session, _) => self.mailboxes.disconnect(&session.id),
            Parameter::SessionTerminated(session, _) => self.mailboxes.close(&session.id),
            Parameter::MessagePublishCheckAcl(session, message)
                if !self.mailboxes.admit(&session.id.client_id, message) =>
            {
                // Only ending the connection frees its buffer.
                let verdict = PublishAclResult::rejected(true, None);
                return (false, Some(HookResult::PublishAclResult(verdict)));
            }
            _ => {}
        }
        (true, None)
    }
}

#[async_trait]
impl Shared for Routing {
    async fn forwards(
        &self,
        _: Option<MsgID>,
        from: From,
        mut message: Publish,
    ) -> Forwarded<ForwardedCount> {
        let router = self.context.extends.router().await;
        let by_node = router.matches(from.id.clone(), &message.topic).await.unwrap_or_default();
        detach(&mut message);
        let mut count = 0;
        for (_, client, options, subscription_ids, _) in by_node.into_values().flatten() {
            let mut copy = message.clone();
            copy.dup = false;
            copy.retain = message.retain && options.retain_as_published() == Some(true);
            copy.qos = message.qos.less_value(options.qos());
            copy.packet_id = None;
            if let Some((properties, ids)) = copy.properties.as_mut().zip(subscription_ids) {
                properties.subscription_ids = ids;
            }
            self.mailboxes.post(&client, copy);
            count += 1;
        }
        Ok(count)
    }

    async fn retain_load_with(
        &self,
        filter: &TopicFilter,
        deliver: Arc<dyn RetainLoadCallback>,
    ) -> Result<Vec<(NodeId, MsgID)>> {
        let _turn = self.retained_turn.lock().await;
        self.sessions.retain_load_with(filter, deliver).await
    }

    fn entry(&self, id: Id) -> Box<dyn Entry> {
        Box::new(RoutedEntry {
            client: id.client_id.clone(),
            entry: self.sessions.entry(id),
            mailboxes: self.mailboxes.clone(),
            retained_turn: Arc::clone(&self.retained_turn),
        })
    }

    fn exist(&self, client: &str) -> bool {
        self.sessions.exist(client)
    }

    async fn forwards_and_get_shareds(
        &self,
        from: From,
        message: Publish,
    ) -> Forwarded<(SubRelationsMap, ForwardedRecipients), ForwardedRecipients> {
        self.sessions.forwards_and_get_shareds(from, message).await
    }

    async fn forwards_to(
        &self,
        from: From,
        message: &Publish,
        relations: SubRelations,
        id: Option<MsgID>,
    ) -> Forwarded<ForwardedRecipients> {
        self.sessions.forwards_to(from, message, relations, id).await
    }

    fn iter(&self) -> Box<dyn Iterator<Item = Box<dyn Entry>> + Sync + Send + '_> {
        self.sessions.iter()
    }

    fn random_session(&self) -> Option<Session> {
        self.sessions.random_session()
    }

    async fn session_status(&self, client: &str) -> Option<SessionStatus> {
        self.sessions.session_status(client).await
    }

    async fn client_states_count(&self) -> usize {
        self.sessions.client_states_count().await
    }

    fn sessions_count(&self) -> usize {
        self.sessions.sessions_count()
    }

    async fn query_subscriptions(&self, query: &SubsSearchParams) -> Vec<SubsSearchResult> {
        self.sessions.query_subscriptions(query).await
    }

    async fn subscriptions_count(&self) -> usize {
        self.sessions.subscriptions_count().await
    }
}

/// One client's place in the table of sessions.
struct RoutedEntry {
    client: ClientId,
    entry: Box<dyn Entry>,
    mailboxes: Mailboxes,
    retained_turn: Arc<Mutex<()>>,
}

#[async_trait]
impl Entry for RoutedEntry {
    /// Retained messages come this way.
    async fn publish(
        &self,
        _: From,
        message: Publish,
    ) -> std::result::Result<(), (From, Publish, Reason)> {
        self.mailboxes.post(&self.client, message);
        Ok(())
    }

    async fn subscribe(&self, subscription: &Subscribe) -> Result<SubscribeReturn> {
        drop(self.retained_turn.lock().await);
        if !self.mailboxes.subscribe(&self.client, &subscription.topic_filter) {
            return Ok(SubscribeReturn::new_failure(SubscribeAckReason::QuotaExceeded));
        }
        // As it came, the filter would keep a whole receive buffer alive.
        let topic_filter = subscription.topic_filter.to_string().into();
        self.entry.subscribe(&Subscribe { topic_filter, ..subscription.clone() }).await
    }

    async fn unsubscribe(&self, subscription: &Unsubscribe) -> Result<bool> {
        self.mailboxes.unsubscribe(&self.client, &subscription.topic_filter);
        self.entry.unsubscribe(subscription).await
    }

    async fn try_lock(&self) -> Result<Box<dyn Entry>> {
        self.entry.try_lock().await
    }

    fn id(&self) -> Id {
        self.entry.id()
    }

    fn id_same(&self) -> Option<bool> {
        self.entry.id_same()
    }

    async fn set(&mut self, session: Session, outlet: Tx) -> Result<()> {
        self.entry.set(session, outlet).await
    }

    async fn remove(&mut self) -> Result<Option<(Session, Tx)>> {
        self.entry.remove().await
    }

    async fn remove_with(&mut self, id: &Id) -> Result<Option<(Session, Tx)>> {
        self.entry.remove_with(id).await
    }

    async fn kick(
        &mut self,
        clean_start: bool,
        clear_subscriptions: bool,
        is_admin: IsAdmin,
    ) -> Result<OfflineSession> {
        self.entry.kick(clean_start, clear_subscriptions, is_admin).await
    }

    async fn online(&self) -> bool {
        self.entry.online().await
    }

    async fn is_connected(&self) -> bool {
        self.entry.is_connected().await
    }

    fn session(&self) -> Option<Session> {
        self.entry.session()
    }

    fn exist(&self) -> bool {
        self.entry.exist()
    }

    fn tx(&self) -> Option<Tx> {
        self.entry.tx()
    }

    async fn subscriptions(&self) -> Option<Vec<SubsSearchResult>> {
        self.entry.subscriptions().await
    }
}
