//! What Ractors know of each other. Nothing here refers to a heap.

use std::collections::{HashSet, VecDeque};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use super::errands::Errands;
use super::parcel::Parcel;
use crate::heap::{Alarm, Reason};
use crate::object::PortableBytes;
use crate::platform::waiting::Interest;

/// No lock here is held across anything that could leave its contents half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A main Ractor, and all that descend from it.
#[derive(Default)]
pub struct Family {
    last_ractor: AtomicU64,
    last_id: AtomicU64,
    /// Those with a thread of their own, until their heaps are freed.
    children: Mutex<Vec<Arc<Member>>>,
    changed: Condvar,
}

impl Family {
    /// A number by which every heap can know a class, or a shareable object.
    pub fn next_id(&self) -> u64 {
        self.last_id.fetch_add(1, Ordering::Relaxed)
    }

    pub fn children(&self) -> Vec<Arc<Member>> {
        lock(&self.children).clone()
    }

    pub fn running_count(&self) -> usize {
        1 + lock(&self.children).iter().filter(|child| child.ending().is_none()).count()
    }

    /// A Ractor that is being stopped can't leave a successor behind.
    pub fn adopt(&self, child: &Arc<Member>, parent: &Member) {
        let mut children = lock(&self.children);
        children.push(child.clone());
        if parent.must_stop() {
            child.stop(Urgency::AtOnce);
        }
    }

    pub fn forget(&self, child: &Arc<Member>) {
        lock(&self.children).retain(|other| !Arc::ptr_eq(other, child));
        self.changed.notify_all();
    }

    /// Waits up to `patience` for every child's heap to be freed.
    pub fn is_gone_within(&self, patience: Duration) -> bool {
        let waited = self.changed.wait_timeout_while(lock(&self.children), patience, |children| !children.is_empty());
        waited.is_ok_and(|(children, _)| children.is_empty())
    }

    /// Stops every child, and waits until each is done or gone, or `patience` runs out.
    pub fn stop(&self, urgency: Urgency, patience: Duration, is_done: impl Fn(&Member) -> bool) {
        let children = lock(&self.children);
        children.iter().for_each(|child| child.stop(urgency));
        _ = self
            .changed
            .wait_timeout_while(children, patience, |children| !children.iter().all(|child| is_done(child)));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Urgency {
    /// As by `exit`, so `ensure` clauses run.
    Orderly,
    /// As by a time limit.
    AtOnce,
}

/// How a Ractor ended. It has no result if its interpreter failed.
pub struct Ending {
    pub is_aborted: bool,
    pub result: Option<Parcel>,
}

impl Ending {
    pub fn byte_count(&self) -> usize {
        self.result.as_ref().map_or(0, Parcel::byte_count)
    }
}

/// One Ractor.
#[derive(Default)]
pub struct Member {
    pub family: Arc<Family>,
    /// None for the main Ractor itself.
    pub main: Option<Arc<Member>>,
    pub number: u64,
    pub name: Option<PortableBytes>,
    pub place: Option<PortableBytes>,
    /// The classes whose definitions it needn't be sent.
    pub known_classes: Mutex<HashSet<u64>>,
    default_inbox: Arc<Inbox>,
    last_port: AtomicU64,
    listeners: Mutex<Listeners>,
    monitors: Mutex<Vec<Port>>,
    ending: OnceLock<Ending>,
    orders: Mutex<Orders>,
    pub errands: Mutex<Errands>,
}

#[derive(Default)]
struct Orders {
    stop: Option<Urgency>,
    /// None until it has a Vm.
    alarm: Option<Arc<Alarm>>,
}

impl Member {
    /// A child of `parent`, or else the main Ractor of a new family.
    pub fn new(parent: Option<&Arc<Member>>, name: Option<PortableBytes>, place: Option<PortableBytes>) -> Arc<Member> {
        let family = parent.map_or_else(Arc::default, |parent| parent.family.clone());
        let main = parent.map(|parent| parent.main.as_ref().unwrap_or(parent).clone());
        let number = family.last_ractor.fetch_add(1, Ordering::Relaxed) + 1;
        Arc::new(Member { family, main, number, name, place, ..Member::default() })
    }

    pub fn default_port(self: &Arc<Member>) -> Port {
        Port { owner: self.clone(), number: 0, inbox: self.default_inbox.clone() }
    }

    pub fn new_port(self: &Arc<Member>) -> Port {
        Port { owner: self.clone(), number: self.last_port.fetch_add(1, Ordering::Relaxed) + 1, inbox: Arc::default() }
    }

    pub fn ending(&self) -> Option<&Ending> {
        self.ending.get()
    }

    /// Closes its ports, and tells its monitors.
    pub fn end(&self, ending: Ending) {
        let monitors = {
            let (_children, mut monitors) = (lock(&self.family.children), lock(&self.monitors));
            _ = self.ending.set(ending);
            std::mem::take(&mut *monitors)
        };
        self.family.changed.notify_all();
        monitors.into_iter().for_each(|port| _ = self.monitor(port));
        let _unread = std::mem::take(&mut *lock(&self.default_inbox.parcels));
        lock(&self.listeners).spare.clear();
    }

    /// Has `port` told how it ends. False if it has ended already.
    pub fn monitor(&self, port: Port) -> bool {
        let mut monitors = lock(&self.monitors);
        match self.ending() {
            Some(ending) => _ = port.send(Parcel::symbol(if ending.is_aborted { "aborted" } else { "exited" })),
            None => monitors.push(port),
        }
        self.ending().is_none()
    }

    pub fn unmonitor(&self, port: &Port) {
        lock(&self.monitors).retain(|monitor| !Arc::ptr_eq(&monitor.inbox, &port.inbox));
    }

    fn stop(&self, urgency: Urgency) {
        let mut orders = lock(&self.orders);
        orders.stop = orders.stop.filter(|&earlier| earlier == Urgency::AtOnce).or(Some(urgency));
        orders.alarm.iter().for_each(|alarm| alarm.ring(Reason::HOST));
        self.announce();
    }

    fn must_stop(&self) -> bool {
        self.urgency().is_some()
    }

    pub fn urgency(&self) -> Option<Urgency> {
        lock(&self.orders).stop
    }

    /// Has an order to stop, whether past or to come, ring `alarm`.
    pub fn take_orders(&self, alarm: &Arc<Alarm>) {
        lock(&self.orders).alarm = Some(alarm.clone());
        alarm.ring(Reason::HOST);
    }

    /// Changes whenever a thread that waits on this Ractor's ports should look again.
    pub fn event_count(&self) -> u64 {
        lock(&self.listeners).event_count
    }

    pub fn forget_listeners(&self) {
        let mut listeners = lock(&self.listeners);
        listeners.waiting.clear();
        listeners.spare.clear();
    }

    fn announce(&self) {
        let mut listeners = lock(&self.listeners);
        listeners.event_count += 1;
        listeners.waiting.drain(..).for_each(|bell| _ = (&bell.1).write(&[0]));
    }

    /// What becomes readable at the next event. None if there has been one since the count was `seen`.
    pub fn listen(&self, seen: u64) -> io::Result<Option<Listener<'_>>> {
        let mut listeners = lock(&self.listeners);
        if listeners.event_count != seen {
            return Ok(None);
        }
        let bell = listeners.spare.pop().map_or_else(|| io::pipe().map(Arc::new), Ok)?;
        listeners.waiting.push(bell.clone());
        Ok(Some(Listener { member: self, bell }))
    }
}

/// Each waiting thread has a pipe of its own, so that it waits as for any IO and no other takes its signal.
type Bell = Arc<(PipeReader, PipeWriter)>;

#[derive(Default)]
struct Listeners {
    event_count: u64,
    waiting: Vec<Bell>,
    spare: Vec<Bell>,
}

pub struct Listener<'member> {
    member: &'member Member,
    bell: Bell,
}

impl Listener<'_> {
    pub fn interest(&self) -> Interest {
        (self.bell.0.as_raw_fd(), libc::POLLIN)
    }
}

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        let mut listeners = lock(&self.member.listeners);
        match listeners.waiting.iter().position(|bell| Arc::ptr_eq(bell, &self.bell)) {
            Some(unrung) => drop(listeners.waiting.swap_remove(unrung)),
            None => _ = (&self.bell.0).read(&mut [0]),
        }
        listeners.spare.push(self.bell.clone());
    }
}

#[derive(Default)]
struct Inbox {
    parcels: Mutex<VecDeque<Parcel>>,
    is_closed: AtomicBool,
}

/// A queue that any Ractor can add to, and that only its owner takes from.
#[derive(Clone)]
pub struct Port {
    pub owner: Arc<Member>,
    /// Among its owner's.
    pub number: u64,
    inbox: Arc<Inbox>,
}

pub struct Closed;

impl Port {
    pub fn is_closed(&self) -> bool {
        self.inbox.is_closed.load(Ordering::SeqCst) || self.owner.ending().is_some()
    }

    pub fn close(&self) {
        self.inbox.is_closed.store(true, Ordering::SeqCst);
        self.owner.announce();
    }

    pub fn send(&self, parcel: Parcel) -> Result<(), Closed> {
        let mut parcels = lock(&self.inbox.parcels);
        if self.is_closed() {
            return Err(Closed);
        }
        parcels.push_back(parcel);
        drop(parcels);
        self.owner.announce();
        Ok(())
    }

    /// What was sent before it was closed can still be taken.
    pub fn take(&self) -> Result<Option<Parcel>, Closed> {
        let mut parcels = lock(&self.inbox.parcels);
        if parcels.is_empty() && self.is_closed() { Err(Closed) } else { Ok(parcels.pop_front()) }
    }
}
