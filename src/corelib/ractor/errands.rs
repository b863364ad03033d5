//! Asking the other Ractors about their heaps. Each answers on its own thread, at its next safepoint.

use std::fmt;
use std::sync::{Arc, Mutex, TryLockError};
use std::time::{Duration, Instant};

use super::handles::Local;
use super::member::{Member, lock};
use crate::eval::prelude::*;
use crate::heap::{Alarm, Reason};

/// How long a Ractor has to reach a safepoint. Its answer may take longer.
const PATIENCE: Duration = Duration::from_secs(3);

type Errand = Box<dyn FnOnce(&Vm) + Send>;

/// What a Ractor has been asked.
#[derive(Default)]
pub struct Errands {
    waiting: Vec<Errand>,
    /// None until it has a Vm.
    alarm: Option<Arc<Alarm>>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum RactorName {
    Main,
    /// Its number, and its name or else where its block is.
    Other(u64, String),
}

impl RactorName {
    pub fn of(vm: &Vm) -> RactorName {
        own_member(vm).map_or(RactorName::Main, |member| RactorName::of_member(vm, &member))
    }

    fn of_member(vm: &Vm, member: &Member) -> RactorName {
        if member.main.is_none() {
            return RactorName::Main;
        }
        let name = member.name.as_ref().or(member.place.as_ref());
        RactorName::Other(member.number, name.map_or(String::new(), |name| name.to_string(vm).text(vm).into_owned()))
    }
}

impl fmt::Display for RactorName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RactorName::Main => write!(out, "The main Ractor"),
            RactorName::Other(number, name) => write!(out, "Ractor #{number} ({name})"),
        }
    }
}

pub(super) fn own_member(vm: &Vm) -> Option<Arc<Member>> {
    vm.state::<Local>().get(vm).member.clone()
}

/// Has `vm` run the errands of `member`, whether past or to come.
pub(super) fn take_errands(vm: &mut Vm, member: &Member) {
    if lock(&member.errands).alarm.replace(vm.heap.alarm.clone()).is_none() {
        vm.on_alarm(Reason::ERRAND, |vm| {
            answer_other_ractors(vm);
            Ok(())
        });
        vm.heap.alarm.ring(Reason::ERRAND);
    }
}

pub fn answer_other_ractors(vm: &Vm) {
    let Some(member) = own_member(vm) else { return };
    let waiting = std::mem::take(&mut lock(&member.errands).waiting);
    waiting.into_iter().for_each(|errand| errand(vm));
}

enum Reply<T> {
    Awaited,
    Given(T),
    Unwanted,
}

/// The answer of each other Ractor that is running, or None if it reached no safepoint in time.
pub fn ask_other_ractors<T: Send + 'static>(
    vm: &Vm,
    question: impl Fn(&Vm) -> T + Clone + Send + 'static,
) -> Vec<(RactorName, Option<T>)> {
    let Some(asker) = own_member(vm) else { return Vec::new() };
    let mut others: Vec<Arc<Member>> = asker.main.iter().cloned().chain(asker.family.children()).collect();
    others.retain(|other| !Arc::ptr_eq(other, &asker) && other.ending().is_none());
    let replies: Vec<_> = others.iter().map(|other| ask(other, question.clone())).collect();

    let deadline = Instant::now() + PATIENCE;
    let mut answers = Vec::new();
    for (other, reply) in others.iter().zip(replies) {
        let answer = wait_for_reply(vm, &reply, || other.ending().is_some() || Instant::now() > deadline);
        if answer.is_some() || other.ending().is_none() {
            answers.push((RactorName::of_member(vm, other), answer));
        }
    }
    answers
}

/// The reply is locked while it is worked out.
fn ask<T: Send + 'static>(member: &Member, question: impl Fn(&Vm) -> T + Send + 'static) -> Arc<Mutex<Reply<T>>> {
    let reply = Arc::new(Mutex::new(Reply::Awaited));
    let shared = reply.clone();
    let mut errands = lock(&member.errands);
    errands.waiting.push(Box::new(move |vm| {
        let mut reply = lock(&shared);
        if let Reply::Awaited = *reply {
            *reply = Reply::Given(question(vm));
        }
    }));
    errands.alarm.iter().for_each(|alarm| alarm.ring(Reason::ERRAND));
    reply
}

/// Meanwhile it answers the others, which may be waiting in the same way.
fn wait_for_reply<T>(vm: &Vm, reply: &Mutex<Reply<T>>, is_hopeless: impl Fn() -> bool) -> Option<T> {
    loop {
        match reply.try_lock() {
            Ok(mut reply) if matches!(*reply, Reply::Given(_)) || is_hopeless() => {
                let Reply::Given(answer) = std::mem::replace(&mut *reply, Reply::Unwanted) else { return None };
                return Some(answer);
            }
            Err(TryLockError::Poisoned(_)) => return None,
            _ => {}
        }
        answer_other_ractors(vm);
        std::thread::sleep(Duration::from_millis(1));
    }
}
