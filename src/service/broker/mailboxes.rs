//! Bounds, in bytes, what the embedded broker holds for its clients.
//!
//! rmqtt bounds a subscriber's queue by a count, and has a channel without any bound before it. So it is
//! handed only a small window of each subscriber's messages, and the rest wait here. A payload that has
//! been handed over tells us when rmqtt lets go of it: sent, acknowledged or expired.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use bytes::Bytes;
use leadtime_base::Name;
use rmqtt::types::{ClientId, From, Id, Message, Publish, QoS, Tx};

use super::access::DAEMON;
use super::message::{nobody, weight};
use crate::logging::Seldom;

/// For all subscribers together. Beyond it, the one that is farthest behind loses its oldest messages.
const WAITING_BYTES: usize = 64 << 20;
/// The daemon has room of its own, so that no subscriber can crowd out its input.
const DAEMON_WAITING_BYTES: usize = 32 << 20;
/// An eighth is dropped at once, since finding who must lose it takes a look at every client.
const DROPPED_PART: usize = 8;
const WINDOW_BYTES: usize = 64 << 10;
/// A client's window grows to the largest message that it has sent or been sent, and so do the two
/// buffers of its connection. All windows together may grow by this much.
const GROWTH_BYTES: usize = 24 << 20;
/// For the subscriptions of all clients together.
const SUBSCRIPTION_BYTES: usize = 16 << 20;
/// What each level of a filter costs in rmqtt's tree.
const LEVEL_BYTES: usize = 512;

/// Clones share the mailboxes.
#[derive(Clone)]
pub struct Mailboxes(Arc<Mutex<Clients>>);

struct Clients {
    mailboxes: BTreeMap<ClientId, Mailbox>,
    /// Sums over all mailboxes but the daemon's.
    waiting_bytes: usize,
    growth_bytes: usize,
    subscription_bytes: usize,
    lost_to_daemon: Arc<AtomicU64>,
    lost_to_others: u64,
    warnings: Seldom,
    sender: From,
}

struct Mailbox {
    session: Id,
    is_daemon: bool,
    outlet: Option<Tx>,
    /// Those of QoS 0, and the others. The numbers give their order.
    waiting: [VecDeque<(u64, Publish)>; 2],
    posted: u64,
    waiting_bytes: usize,
    window_bytes: usize,
    handed_bytes: Arc<AtomicUsize>,
    /// Each with its cost.
    filters: BTreeMap<String, usize>,
}

/// A payload in rmqtt's hands.
struct Handed {
    payload: Bytes,
    weight: usize,
    handed_bytes: Arc<AtomicUsize>,
    client: ClientId,
    clients: Weak<Mutex<Clients>>,
}

impl AsRef<[u8]> for Handed {
    fn as_ref(&self) -> &[u8] {
        &self.payload
    }
}

impl Drop for Handed {
    fn drop(&mut self) {
        self.handed_bytes.fetch_sub(self.weight, Relaxed);
        if let Some(clients) = self.clients.upgrade() {
            Mailboxes(clients).hand_over(&self.client);
        }
    }
}

impl Mailboxes {
    /// `lost_to_daemon` counts the messages that are dropped on their way to the daemon.
    pub fn new(lost_to_daemon: Arc<AtomicU64>) -> Mailboxes {
        Mailboxes(Arc::new(Mutex::new(Clients {
            mailboxes: BTreeMap::new(),
            waiting_bytes: 0,
            growth_bytes: 0,
            subscription_bytes: 0,
            lost_to_daemon,
            lost_to_others: 0,
            warnings: Seldom::default(),
            sender: nobody(),
        })))
    }

    /// A new session, in place of any that the client had.
    pub fn open(&self, session: &Id) {
        let mailbox = Mailbox {
            session: session.clone(),
            is_daemon: session.username_ref() == DAEMON,
            outlet: None,
            waiting: Default::default(),
            posted: 0,
            waiting_bytes: 0,
            window_bytes: WINDOW_BYTES,
            handed_bytes: Arc::default(),
            filters: BTreeMap::new(),
        };
        let mut clients = self.lock();
        let old = clients.remove(&session.client_id);
        clients.mailboxes.insert(session.client_id.clone(), mailbox);
        drop(clients);
        drop(old);
    }

    /// A connection to a new or a resumed session.
    pub fn connect(&self, session: &Id, outlet: Option<Tx>) {
        let old = self.lock().mailboxes.get_mut(&session.client_id).map(|mailbox| {
            mailbox.session = session.clone();
            std::mem::replace(&mut mailbox.outlet, outlet)
        });
        drop(old);
        self.hand_over(&session.client_id);
    }

    /// The connection's buffers are gone, so only what rmqtt still holds needs room.
    pub fn disconnect(&self, session: &Id) {
        let clients = &mut *self.lock();
        if let Some(mailbox) = clients.mailboxes.get_mut(&session.client_id)
            && mailbox.session == *session
            && !mailbox.is_daemon
        {
            let needed = mailbox.handed_bytes.load(Relaxed).max(WINDOW_BYTES);
            clients.growth_bytes -= mailbox.window_bytes - needed;
            mailbox.window_bytes = needed;
        }
    }

    pub fn close(&self, session: &Id) {
        let mut clients = self.lock();
        let mailbox = clients.mailboxes.get(&session.client_id);
        if mailbox.is_some_and(|mailbox| mailbox.session == *session) {
            let old = clients.remove(&session.client_id);
            drop(clients);
            drop(old);
        }
    }

    /// Whether there is room for the buffer in which the client has sent this.
    pub fn admit(&self, client: &ClientId, message: &Publish) -> bool {
        let clients = &mut *self.lock();
        let Some(mailbox) = clients.mailboxes.get_mut(client) else { return true };
        let has_room = mailbox.widen(weight(message), &mut clients.growth_bytes);
        if !has_room && clients.warnings.is_due() {
            tracing::warn!(
                "the broker disconnected client {:?}: the largest messages of all clients may take {} MiB together",
                Name::new(client),
                GROWTH_BYTES >> 20
            );
        }
        has_room
    }

    /// Whether there is room for it.
    pub fn subscribe(&self, client: &ClientId, filter: &str) -> bool {
        let clients = &mut *self.lock();
        let Some(mailbox) = clients.mailboxes.get_mut(client) else { return false };
        if mailbox.is_daemon || mailbox.filters.contains_key(filter) {
            return true;
        }
        // The filter's text is kept in four places.
        let cost = 4 * filter.len() + LEVEL_BYTES * (1 + filter.split('/').count());
        let has_room = clients.subscription_bytes + cost <= SUBSCRIPTION_BYTES;
        if has_room {
            clients.subscription_bytes += cost;
            mailbox.filters.insert(filter.into(), cost);
        }
        has_room
    }

    pub fn unsubscribe(&self, client: &ClientId, filter: &str) {
        let clients = &mut *self.lock();
        let mailbox = clients.mailboxes.get_mut(client);
        let cost = mailbox.and_then(|mailbox| mailbox.filters.remove(filter));
        clients.subscription_bytes -= cost.unwrap_or(0);
    }

    pub fn post(&self, client: &ClientId, message: Publish) {
        self.lock().post(client, message);
        self.hand_over(client);
    }

    /// Gives rmqtt as much as the client's window has room for.
    fn hand_over(&self, client: &ClientId) {
        // Declared first, and so dropped after the lock: dropping a handed payload comes back here.
        let mut _undelivered = None;
        let clients = &mut *self.lock();
        while let Some(mailbox) = clients.mailboxes.get_mut(client)
            && let Some((queue, weight)) = mailbox.next()
            && let Some(outlet) = mailbox.outlet.clone().filter(|outlet| !outlet.is_closed())
        {
            let has_room = mailbox.widen(weight, &mut clients.growth_bytes);
            if has_room && mailbox.handed_bytes.load(Relaxed) + weight > mailbox.window_bytes {
                return;
            }
            let Some(mut message) = mailbox.take(queue, &mut clients.waiting_bytes) else { return };
            if !has_room {
                clients.count_lost(client, 1);
                continue;
            }
            mailbox.handed_bytes.fetch_add(weight, Relaxed);
            message.payload = Bytes::from_owner(Handed {
                payload: message.payload.clone(),
                weight,
                handed_bytes: Arc::clone(&mailbox.handed_bytes),
                client: client.clone(),
                clients: Arc::downgrade(&self.0),
            });
            let sent = outlet.unbounded_send(Message::Forward(clients.sender.clone(), message));
            if sent.is_err() {
                _undelivered = Some(sent);
                return;
            }
        }
    }

    fn lock(&self) -> MutexGuard<'_, Clients> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clients {
    fn post(&mut self, client: &ClientId, message: Publish) {
        let Some(mailbox) = self.mailboxes.get_mut(client) else { return };
        let weight = weight(&message);
        mailbox.posted += 1;
        mailbox.waiting_bytes += weight;
        let queue = usize::from(message.qos != QoS::AtMostOnce);
        mailbox.waiting[queue].push_back((mailbox.posted, message));
        if !mailbox.is_daemon {
            self.waiting_bytes += weight;
        } else if mailbox.waiting_bytes > DAEMON_WAITING_BYTES {
            self.shed(client);
        }
        while self.waiting_bytes > WAITING_BYTES {
            let others = self.mailboxes.iter().filter(|(_, mailbox)| !mailbox.is_daemon);
            let farthest = others.max_by_key(|(_, mailbox)| mailbox.waiting_bytes);
            let Some(client) = farthest.map(|(client, _)| client.clone()) else { return };
            self.shed(&client);
        }
    }

    /// Messages of QoS 0 go first, so that an alert outlasts a flood of threats.
    fn shed(&mut self, client: &ClientId) {
        let Some(mailbox) = self.mailboxes.get_mut(client) else { return };
        let kept_bytes = mailbox.waiting_bytes - mailbox.waiting_bytes / DROPPED_PART;
        let mut lost = 0;
        for queue in 0..mailbox.waiting.len() {
            while mailbox.waiting_bytes > kept_bytes
                && mailbox.take(queue, &mut self.waiting_bytes).is_some()
            {
                lost += 1;
            }
        }
        self.count_lost(client, lost);
    }

    fn count_lost(&mut self, client: &ClientId, lost: u64) {
        if self.mailboxes.get(client).is_some_and(|mailbox| mailbox.is_daemon) {
            self.lost_to_daemon.fetch_add(lost, Relaxed);
            return;
        }
        self.lost_to_others += lost;
        if self.warnings.is_due() {
            tracing::warn!(
                "the broker has no room for all messages to client {:?}, which is absent or slow; dropped for all clients so far: {}",
                Name::new(client),
                self.lost_to_others
            );
        }
    }

    fn remove(&mut self, client: &ClientId) -> Option<Mailbox> {
        let mailbox = self.mailboxes.remove(client)?;
        if !mailbox.is_daemon {
            self.waiting_bytes -= mailbox.waiting_bytes;
            self.growth_bytes -= mailbox.window_bytes - WINDOW_BYTES;
        }
        self.subscription_bytes -= mailbox.filters.values().sum::<usize>();
        Some(mailbox)
    }
}

impl Mailbox {
    /// The queue that holds the oldest message, and that one's weight.
    fn next(&self) -> Option<(usize, usize)> {
        let firsts = self.waiting.iter().enumerate();
        let firsts = firsts.filter_map(|(queue, messages)| Some((queue, messages.front()?)));
        let (queue, (_, message)) = firsts.min_by_key(|(_, (number, _))| *number)?;
        Some((queue, weight(message)))
    }

    fn take(&mut self, queue: usize, all_waiting_bytes: &mut usize) -> Option<Publish> {
        let messages = &mut self.waiting[queue];
        let (_, message) = messages.pop_front()?;
        // Otherwise each client would keep the room of its longest backlog.
        if messages.capacity() > 4 * messages.len() + 16 {
            messages.shrink_to(2 * messages.len());
        }
        self.waiting_bytes -= weight(&message);
        if !self.is_daemon {
            *all_waiting_bytes -= weight(&message);
        }
        Some(message)
    }

    /// Whether the window is now wide enough for a message of this weight.
    fn widen(&mut self, weight: usize, all_growth_bytes: &mut usize) -> bool {
        let growth = weight.saturating_sub(self.window_bytes);
        let charged = if self.is_daemon { 0 } else { growth };
        let has_room = *all_growth_bytes + charged <= GROWTH_BYTES;
        if has_room {
            *all_growth_bytes += charged;
            self.window_bytes += growth;
        }
        has_room
    }
}
