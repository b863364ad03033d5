//! One TLS connection, over a descriptor that doesn't block. No call here waits, so each is whole or not begun.
//!
//! It reads no further than the end of a record, as OpenSSL does. What a program hasn't asked for thus stays in the
//! socket, where `IO.select` sees it.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{IpAddr, Ipv4Addr};
use std::os::fd::RawFd;
use std::sync::Arc;

use rustls::pki_types::ServerName;
use rustls::server::{Accepted, AcceptedAlert, Acceptor};
use rustls::{ClientConnection, HandshakeKind};

use super::config::{Client, Server};
use super::{binaries, byte_strings, ssl_error};
use crate::corelib::io::stream::Io;
use crate::corelib::system::check_unconfined;
use crate::eval::prelude::*;
use crate::platform::descriptor;
use crate::stdlib::openssl::binary;

/// A record's type, version and length.
const HEADER: usize = 5;
/// The most that a record carries.
const RECORD: usize = 16 * 1024;

pub fn install(vm: &mut Vm) {
    vm.define_primitives(primitives! { "TLS":
        "connect" => connect,
        "accept" => |vm: &mut Vm, _: Value| wrap(vm, Stage::Listening(Acceptor::default())),
        "greeting" => greeting,
        "serve" => serve,
        "receive" => receive,
        "transmit" => transmit,
        "encrypt" => encrypt,
        "take" => take,
        "say_goodbye" => say_goodbye,
        "pending" => |vm: &mut Vm, _: Value, link: Handle| link.get(vm).plain.len(),
        "handshaking?" => |vm: &mut Vm, _: Value, link: Handle| link.get(vm).tls().is_none_or(|tls| tls.is_handshaking()),
        "peer_chain" => peer_chain,
        "agreement" => agreement,
    });
}

enum Stage {
    /// A server that awaits the client's greeting.
    Listening(Acceptor),
    /// A server whose settings are to be chosen from the greeting.
    Greeted(Accepted),
    Running(rustls::Connection),
    Failed,
}

struct Link {
    stage: Stage,
    /// As much of the current record as has come. rustls has seen it all.
    record: Vec<u8>,
    plain: Vec<u8>,
    /// Encrypted, and not yet sent.
    outgoing: Vec<u8>,
    peer_has_closed: bool,
}

type Handle = Gc<Box<Link>>;

impl Data for Box<Link> {
    const NAME: &'static str = "TLS connection";

    fn trace(&self, _tracer: &mut Tracer) {}

    fn buffer_bytes(&self) -> usize {
        size_of::<Link>() + 3 * RECORD
    }
}

impl Link {
    fn tls(&self) -> Option<&rustls::Connection> {
        if let Stage::Running(tls) = &self.stage { Some(tls) } else { None }
    }

    fn missing_from_record(&self) -> usize {
        match self.record[..] {
            [_, _, _, high, low, ..] => HEADER + usize::from(u16::from_be_bytes([high, low])) - self.record.len(),
            _ => HEADER - self.record.len(),
        }
    }

    fn refuse(&mut self, (error, mut alert): (rustls::Error, AcceptedAlert)) -> io::Error {
        self.stage = Stage::Failed;
        _ = alert.write_all(&mut self.outgoing);
        io::Error::other(error)
    }

    /// Gives rustls the current record from `start`.
    fn digest(&mut self, start: usize) -> io::Result<()> {
        let mut next = start;
        while next < self.record.len() && !self.peer_has_closed {
            let mut bytes = &self.record[next..];
            match &mut self.stage {
                Stage::Listening(acceptor) => {
                    next += acceptor.read_tls(&mut bytes)?;
                    match acceptor.accept() {
                        Ok(Some(accepted)) => self.stage = Stage::Greeted(accepted),
                        Ok(None) => {}
                        Err(refusal) => return Err(self.refuse(refusal)),
                    }
                }
                Stage::Running(tls) => {
                    next += tls.read_tls(&mut bytes)?;
                    let state = tls.process_new_packets().map_err(io::Error::other)?;
                    self.peer_has_closed = state.peer_has_closed();
                    tls.reader().take(state.plaintext_bytes_to_read() as u64).read_to_end(&mut self.plain)?;
                }
                Stage::Greeted(_) | Stage::Failed => return Err(io::Error::other("the handshake has failed")),
            }
        }
        Ok(())
    }

    /// Reads to the end of a record, and answers false if the stream ends first.
    fn receive(&mut self, socket: RawFd) -> io::Result<bool> {
        while let missing @ 1.. = self.missing_from_record() {
            let start = self.record.len();
            if descriptor::read(socket, &mut self.record, missing, None)? == 0 {
                return Ok(false);
            }
            self.digest(start)?;
        }
        self.record.clear();
        Ok(true)
    }

    fn transmit(&mut self, socket: RawFd) -> io::Result<()> {
        while let Stage::Running(tls) = &mut self.stage
            && tls.wants_write()
        {
            tls.write_tls(&mut self.outgoing)?;
        }
        while !self.outgoing.is_empty() {
            let count = descriptor::write(socket, &self.outgoing, None)?;
            self.outgoing.drain(..count);
        }
        Ok(())
    }
}

fn wrap(vm: &Vm, stage: Stage) -> Handle {
    let link = Link { stage, record: Vec::new(), plain: Vec::new(), outgoing: Vec::new(), peer_has_closed: false };
    vm.new_data(vm.classes.object, Box::new(link))
}

fn must_wait(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

fn failure(vm: &mut Vm, error: io::Error) -> Unwind {
    if error.raw_os_error().is_some() { vm.system_error(error, "") } else { ssl_error(vm, error) }
}

fn socket_of(vm: &Vm, io: Io) -> Result<RawFd> {
    check_unconfined(vm)?;
    io.descriptor(vm)
}

/// The host's name is sent to the server, unless it is nil or an address.
fn connect(vm: &mut Vm, _: Value, config: Gc<Client>, host: Nilable<RString>) -> Result<Handle> {
    let name = match host.0 {
        Some(host) => ServerName::try_from(host.text(vm).into_owned()).map_err(|error| ssl_error(vm, error))?,
        None => IpAddr::from(Ipv4Addr::UNSPECIFIED).into(),
    };
    let tls = ClientConnection::new(config.get(vm).0.clone(), name).map_err(|error| ssl_error(vm, error))?;
    Ok(wrap(vm, Stage::Running(tls.into())))
}

/// The host and the protocols that a client asks for, when it is time to `serve` it.
fn greeting(vm: &mut Vm, _: Value, link: Handle) -> Option<RArray> {
    let Stage::Greeted(accepted) = &link.get(vm).stage else { return None };
    let hello = accepted.client_hello();
    let host = hello.server_name().map(|name| Value::from(vm.new_string(name)));
    Some(vm.new_array_from(&[host.into(), binaries(vm, hello.alpn().into_iter().flatten()).into()]))
}

fn serve(vm: &mut Vm, _: Value, link: Handle, io: Io, config: Gc<Box<Server>>, alpn: Value) -> Result<()> {
    let socket = socket_of(vm, io)?;
    let mut config = config.get(vm).0.clone();
    config.alpn_protocols = byte_strings(vm, alpn)?;
    let link = link.get_mut(vm);
    let Stage::Greeted(accepted) = std::mem::replace(&mut link.stage, Stage::Failed) else { return Ok(()) };
    match accepted.into_connection(Arc::new(config)) {
        Ok(tls) => link.stage = Stage::Running(tls.into()),
        Err(refusal) => {
            let error = link.refuse(refusal);
            _ = link.transmit(socket);
            return Err(failure(vm, error));
        }
    }
    Ok(())
}

/// Takes one record. Answers `:received`, `:wait_readable`, `:closed` after the peer's goodbye, or `:cut` without one.
fn receive(vm: &mut Vm, _: Value, link: Handle, io: Io) -> Result<Sym> {
    let socket = socket_of(vm, io)?;
    let link = link.get_mut(vm);
    if link.peer_has_closed {
        return Ok(vm.sym("closed"));
    }
    let has_certificates = |link: &Link| link.tls().is_some_and(|tls| tls.peer_certificates().is_some());
    let had_certificates = has_certificates(link);
    match link.receive(socket) {
        Ok(true) => Ok(vm.sym("received")),
        Ok(false) => Ok(vm.sym("cut")),
        Err(error) if must_wait(&error) => Ok(vm.sym("wait_readable")),
        Err(error) => {
            // An alert tells the peer why. But nothing may go to one whose certificate is yet to be judged.
            if error.raw_os_error().is_none() && had_certificates == has_certificates(link) {
                _ = link.transmit(socket);
            }
            Err(failure(vm, error))
        }
    }
}

/// Answers whether all that was waiting has been sent.
fn transmit(vm: &mut Vm, _: Value, link: Handle, io: Io) -> Result<bool> {
    let socket = socket_of(vm, io)?;
    match link.get_mut(vm).transmit(socket) {
        Ok(()) => Ok(true),
        Err(error) if must_wait(&error) => Ok(false),
        Err(error) => Err(failure(vm, error)),
    }
}

/// Encrypts up to a record of `data`, and answers how much.
fn encrypt(vm: &mut Vm, _: Value, link: Handle, data: RString) -> Result<usize> {
    let part = data.bytes(vm)[..data.len().min(RECORD)].to_vec();
    let Stage::Running(tls) = &mut link.get_mut(vm).stage else { return Err(ssl_error(vm, "no session")) };
    tls.writer().write(&part).map_err(|error| failure(vm, error))
}

/// Up to `most` decrypted bytes.
fn take(vm: &mut Vm, _: Value, link: Handle, most: i64) -> Value {
    let plain = &link.get(vm).plain;
    let count = plain.len().min(most as usize);
    let taken = binary(vm, &plain[..count]);
    link.get_mut(vm).plain.drain(..count);
    taken
}

fn say_goodbye(vm: &mut Vm, _: Value, link: Handle) {
    if let Stage::Running(tls) = &mut link.get_mut(vm).stage {
        tls.send_close_notify();
    }
}

/// The certificates that the peer has shown, its own first.
fn peer_chain(vm: &mut Vm, _: Value, link: Handle) -> Option<RArray> {
    Some(binaries(vm, link.get(vm).tls()?.peer_certificates()?))
}

/// The cipher suite's number, the application protocol, and whether a session was resumed.
fn agreement(vm: &mut Vm, _: Value, link: Handle) -> Option<RArray> {
    let tls = link.get(vm).tls()?;
    let suite = Value::fixnum(u16::from(tls.negotiated_cipher_suite()?.suite()).into());
    let protocol = tls.alpn_protocol().map(|name| binary(vm, name));
    Some(vm.new_array_from(&[suite, protocol.into(), (tls.handshake_kind() == Some(HandshakeKind::Resumed)).into()]))
}
