//! The numbers in `Socket::Constants`. Where two names of a kind share a number, the usual one is first.

use crate::eval::prelude::*;

type Table = &'static [(&'static str, i64)];

/// Constants of the C library that start with `prefix`.
macro_rules! table {
    ($prefix:literal: $($name:ident)*) => {
        &[$((concat!($prefix, stringify!($name)), pastey::paste!(libc::[<$prefix $name>]) as i64)),*]
    };
}

const EVERYWHERE: &[Table] = &[
    table!("AF_": UNSPEC INET INET6 UNIX LOCAL APPLETALK DECnet IPX ISDN ROUTE SNA VSOCK),
    table!("PF_": UNSPEC INET INET6 UNIX LOCAL APPLETALK DECnet IPX ISDN ROUTE SNA VSOCK KEY),
    table!("AI_": ADDRCONFIG ALL CANONNAME NUMERICHOST NUMERICSERV PASSIVE V4MAPPED),
    table!("EAI_": AGAIN BADFLAGS FAIL FAMILY MEMORY NODATA NONAME OVERFLOW SERVICE SOCKTYPE SYSTEM),
    table!("IFF_": UP BROADCAST DEBUG LOOPBACK POINTOPOINT NOTRAILERS RUNNING NOARP PROMISC ALLMULTI MULTICAST),
    table!("INADDR_": ANY BROADCAST LOOPBACK NONE),
    table!("IPPROTO_": IP AH DSTOPTS EGP ESP FRAGMENT HOPOPTS ICMP ICMPV6 IDP IGMP IPV6 NONE PUP RAW ROUTING TCP TP UDP),
    table!("IPV6_": CHECKSUM HOPLIMIT MULTICAST_HOPS MULTICAST_IF MULTICAST_LOOP PKTINFO RECVHOPLIMIT RECVPKTINFO
        RECVTCLASS TCLASS UNICAST_HOPS V6ONLY),
    table!("IP_": ADD_MEMBERSHIP ADD_SOURCE_MEMBERSHIP BLOCK_SOURCE DROP_MEMBERSHIP DROP_SOURCE_MEMBERSHIP HDRINCL
        MULTICAST_IF MULTICAST_LOOP MULTICAST_TTL PKTINFO RECVTOS RECVTTL TOS TTL UNBLOCK_SOURCE),
    table!("MCAST_": BLOCK_SOURCE JOIN_GROUP JOIN_SOURCE_GROUP LEAVE_GROUP LEAVE_SOURCE_GROUP UNBLOCK_SOURCE),
    table!("MSG_": CTRUNC DONTROUTE DONTWAIT EOR NOSIGNAL OOB PEEK TRUNC WAITALL),
    table!("NI_": DGRAM MAXHOST NAMEREQD NOFQDN NUMERICHOST NUMERICSERV),
    table!("SCM_": RIGHTS TIMESTAMP),
    table!("SHUT_": RD WR RDWR),
    table!("SOCK_": STREAM DGRAM RAW RDM SEQPACKET),
    table!("SO_": ACCEPTCONN BROADCAST DEBUG DONTROUTE ERROR KEEPALIVE LINGER OOBINLINE RCVBUF RCVLOWAT RCVTIMEO
        REUSEADDR REUSEPORT SNDBUF SNDLOWAT SNDTIMEO TIMESTAMP TYPE),
    table!("TCP_": FASTOPEN KEEPCNT KEEPINTVL MAXSEG NODELAY),
    table!("": IFNAMSIZ IF_NAMESIZE SOL_SOCKET SOMAXCONN),
    // The libc crate lacks these.
    &[
        ("INADDR_UNSPEC_GROUP", 0xE000_0000),
        ("INADDR_ALLHOSTS_GROUP", 0xE000_0001),
        ("INADDR_MAX_LOCAL_GROUP", 0xE000_00FF),
        ("INET_ADDRSTRLEN", 16),
        ("INET6_ADDRSTRLEN", 46),
        ("IPPORT_RESERVED", 1024),
        ("IPPORT_USERRESERVED", 5000),
        ("IP_DEFAULT_MULTICAST_LOOP", 1),
        ("IP_DEFAULT_MULTICAST_TTL", 1),
        ("NI_MAXSERV", 32),
    ],
];

#[cfg(target_os = "linux")]
const PARTICULAR: &[Table] = &[
    table!("AF_": ALG AX25 BLUETOOTH CAN IB KEY LLC MPLS NETLINK PACKET PPPOX RDS TIPC),
    table!("PF_": ALG AX25 BLUETOOTH CAN IB LLC MPLS NETLINK PACKET PPPOX RDS TIPC),
    table!("IFF_": AUTOMEDIA DYNAMIC MASTER PORTSEL SLAVE),
    table!("IPV6_": DSTOPTS HOPOPTS MTU_DISCOVER NEXTHOP RECVDSTOPTS RECVERR RECVHOPOPTS RECVRTHDR RTHDR RTHDRDSTOPTS),
    table!("IP_": FREEBIND IPSEC_POLICY MINTTL MSFILTER MTU MTU_DISCOVER OPTIONS PASSSEC PKTOPTIONS RECVERR RECVOPTS
        RETOPTS ROUTER_ALERT TRANSPARENT XFRM_POLICY PMTUDISC_DO PMTUDISC_DONT PMTUDISC_WANT),
    table!("MCAST_": EXCLUDE INCLUDE MSFILTER),
    table!("MSG_": CONFIRM ERRQUEUE FASTOPEN FIN MORE RST SYN),
    table!("SCM_": CREDENTIALS TIMESTAMPING TIMESTAMPNS),
    table!("SOCK_": CLOEXEC NONBLOCK),
    table!("SOL_": IP TCP UDP),
    table!("SO_": ATTACH_FILTER BINDTODEVICE BUSY_POLL DETACH_FILTER DOMAIN MARK NO_CHECK PASSCRED PASSSEC PEEK_OFF
        PEERCRED PEERSEC PRIORITY PROTOCOL RCVBUFFORCE RXQ_OVFL SNDBUFFORCE TIMESTAMPING TIMESTAMPNS),
    table!("TCP_": CONGESTION COOKIE_TRANSACTIONS CORK DEFER_ACCEPT INFO KEEPIDLE LINGER2 MD5SIG QUEUE_SEQ QUICKACK
        REPAIR REPAIR_OPTIONS REPAIR_QUEUE SYNCNT THIN_DUPACK THIN_LINEAR_TIMEOUTS TIMESTAMP USER_TIMEOUT WINDOW_CLAMP),
    table!("UDP_": CORK),
    &[
        ("EAI_ADDRFAMILY", -9),
        ("IPV6_JOIN_GROUP", libc::IPV6_ADD_MEMBERSHIP as i64),
        ("IPV6_LEAVE_GROUP", libc::IPV6_DROP_MEMBERSHIP as i64),
        ("IP_MAX_MEMBERSHIPS", 20),
        ("IP_RECVRETOPTS", libc::IP_RETOPTS as i64),
        ("SOCK_PACKET", 10),
    ],
];

#[cfg(not(target_os = "linux"))]
const PARTICULAR: &[Table] =
    &[table!("IPV6_": JOIN_GROUP LEAVE_GROUP), &[("EAI_ADDRFAMILY", 1), ("IP_MAX_MEMBERSHIPS", 4095)]];

fn all() -> impl Iterator<Item = (&'static str, i64)> {
    EVERYWHERE.iter().chain(PARTICULAR).flat_map(|table| table.iter().copied())
}

pub fn install(vm: &mut Vm, socket: Class) {
    let constants = vm.define_module(socket, "Constants");
    for (name, number) in all() {
        vm.define_constant(constants, name, Value::fixnum(number));
        vm.define_constant(socket, name, Value::fixnum(number));
    }
    vm.define_primitives(primitives! { "Socket":
        "number_named" => number_named,
        "name_of" => name_of,
        "unix_path_limit" => unix_path_limit,
    });
}

/// The constant that is called `name`, with or without `prefix`.
fn number_named(vm: &mut Vm, _: Value, prefix: RString, name: RString) -> Option<i64> {
    let prefix = prefix.bytes(vm);
    let name = name.bytes(vm);
    let wanted = name.strip_prefix(prefix).unwrap_or(name);
    all().find(|(known, _)| known.as_bytes().strip_prefix(prefix) == Some(wanted)).map(|(_, number)| number)
}

/// The name of the constant that starts with `prefix` and stands for `number`.
fn name_of(vm: &mut Vm, _: Value, prefix: RString, number: i64) -> Option<RString> {
    let prefix = prefix.bytes(vm);
    let (name, _) = all().find(|&(name, known)| known == number && name.as_bytes().starts_with(prefix))?;
    Some(vm.new_string_in(name.as_bytes(), Encoding::US_ASCII))
}

fn unix_path_limit(_vm: &mut Vm, _: Value) -> usize {
    size_of::<libc::sockaddr_un>() - std::mem::offset_of!(libc::sockaddr_un, sun_path)
}
