"""Phones, a PSAP, a home network and a name server for bench/failover, on UDP.

They share no code with Mayday and know nothing of its replicas beyond DNS (RFC 3263).
"""
import asyncio
import itertools
import os
import random
import re
import socket
import struct

T1 = 0.5
FAILOVER = 2  # seconds of silence after which the next address is tried
unique = (f"{os.getpid()}x{n}" for n in itertools.count())

PIDF = """<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
 xmlns:gml="http://www.opengis.net/gml" entity="pres:anonymous@anonymous.invalid"><tuple id="phone"><status>
<gp:geopriv><gp:location-info><gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>48.2 16.3</gml:pos>
</gml:Point></gp:location-info><gp:usage-rules/><gp:method>GPS</gp:method></gp:geopriv></status></tuple></presence>"""


class Message:
    def __init__(self, data, source):
        self.source = source
        self.first, *lines = data.decode().partition("\r\n\r\n")[0].split("\r\n")
        self.headers = {}
        for line in lines:
            name, _, value = line.partition(":")
            self.headers.setdefault(name.lower(), []).append(value.strip())
        self.status = int(self.first[8:11]) if self.first.startswith("SIP/") else 0

    def __getitem__(self, name):
        return self.headers.get(name, [""])[0]

    def routes(self):
        return re.findall("<[^>]*>", ",".join(self.headers.get("record-route", [])))

    def target(self):
        return self["contact"].partition("<")[2].partition(">")[0]


def wire(first, headers, body=""):
    return "\r\n".join([first, *headers, f"Content-Length: {len(body)}", "", body]).encode()


class Peer(asyncio.DatagramProtocol):
    """Retransmits its requests. A subclass answers those of others, in on_invite and the like."""

    def __init__(self, address):
        self.address = address
        self.host = "%s:%d" % address
        self.waiting = {}

    async def open(self):
        loop = asyncio.get_running_loop()
        self.socket, _ = await loop.create_datagram_endpoint(lambda: self, local_addr=self.address)
        self.socket.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 << 20)
        return self

    def datagram_received(self, data, source):
        message = Message(data, source)
        if not message.status:
            getattr(self, "on_" + message.first.split()[0].lower(), self.accept)(message)
        elif message.status >= 200:
            self.on_final(message)

    def on_final(self, response):
        answer = self.waiting.get(re.search("branch=([^;,]*)", response["via"])[1])
        if answer and not answer.done():
            answer.set_result(response)

    def accept(self, request, *more):
        to = request["to"] + ("" if ";tag=" in request["to"] else ";tag=callee")
        echoed = [f"{name}: {value}" for name in ("via", "record-route", "from", "call-id", "cseq")
                  for value in request.headers.get(name, [])]
        self.socket.sendto(wire("SIP/2.0 200 OK", [*echoed, f"To: {to}", *more]), request.source)

    def request(self, method, uri, headers, body=""):
        branch = "z9hG4bK" + next(unique)
        via = f"Via: SIP/2.0/UDP {self.host};branch={branch};rport"
        return branch, wire(f"{method} {uri} SIP/2.0", [via, "Max-Forwards: 70", *headers], body)

    async def ask(self, addresses, method, uri, headers, body=""):
        """The final response from the first address that gives one, or None."""
        for left, address in zip(range(len(addresses), 0, -1), addresses):
            branch, data = self.request(method, uri, headers, body)
            answer = self.waiting[branch] = asyncio.get_running_loop().create_future()
            await repeat(lambda: self.socket.sendto(data, address), answer, FAILOVER if left > 1 else 64 * T1)
            del self.waiting[branch]
            if answer.done():
                return answer.result()
        return None


async def repeat(send, done, seconds):
    interval = T1
    while seconds > 0 and not done.done():
        send()
        await asyncio.wait([done], timeout=min(interval, seconds))
        seconds -= interval
        interval = min(2 * interval, 8 * T1)


def dialog(message, routes, local, remote, cseq):
    return [*(f"Route: {route}" for route in routes), f"From: {local}", f"To: {remote}",
            f"Call-ID: {message['call-id']}", f"CSeq: {cseq}"]


class Phone(Peer):
    def __init__(self, address, user, pcscf):
        super().__init__(address)
        self.identity = f"<sip:{user}@lab.test>"
        self.pcscf = [pcscf]
        self.hung_up_on = set()

    def begin(self, method, to, call_id=None):
        return [f"From: {self.identity};tag={next(unique)}", f"To: {to}", f"Call-ID: {call_id or next(unique)}",
                f"CSeq: 1 {method}", f"Contact: <sip:phone@{self.host}>"]

    async def register(self):
        return await self.ask(self.pcscf, "REGISTER", "sip:lab.test", self.begin("REGISTER", self.identity))

    async def is_registered(self):
        """The P-CSCF passes an ordinary request only for a phone that is."""
        answer = await self.ask(self.pcscf, "MESSAGE", "sip:x@lab.test", self.begin("MESSAGE", "<sip:x@lab.test>"))
        return answer is not None and answer.status == 200

    async def call(self, call_id):
        headers = [*self.begin("INVITE", "<urn:service:sos>", call_id), "Content-Type: application/pidf+xml"]
        return await self.ask(self.pcscf, "INVITE", "urn:service:sos", headers, PIDF)

    def on_final(self, response):
        if response.status == 200 and response["cseq"].endswith("INVITE"):
            _, ack = self.request("ACK", response.target(), self.within(response, "1 ACK"))
            self.socket.sendto(ack, self.pcscf[0])
        super().on_final(response)

    async def hang_up(self, answer):
        return await self.ask(self.pcscf, "BYE", answer.target(), self.within(answer, "2 BYE"))

    def within(self, answer, cseq):
        return dialog(answer, reversed(answer.routes()), answer["from"], answer["to"], cseq)

    def on_bye(self, bye):
        self.hung_up_on.add(bye["call-id"])
        self.accept(bye)


class Psap(Peer):
    def __init__(self, address, names):
        super().__init__(address)
        self.names = names
        self.invites = {}  # by Call-ID and tag: a call that fails over may arrive twice
        self.acknowledged = {}
        self.hung_up_on = set()
        self.tasks = set()

    def on_invite(self, invite):
        tag = "t%x" % abs(hash(invite["via"]))
        leg = (invite["call-id"], tag)
        if leg not in self.invites:
            self.invites[leg] = invite
            invite.headers["to"] = [f"{invite['to']};tag={tag}"]
            self.acknowledged[leg] = asyncio.get_running_loop().create_future()
            task = asyncio.create_task(self.answer(leg))
            self.tasks.add(task)
            task.add_done_callback(self.tasks.discard)

    async def answer(self, leg):
        done = self.acknowledged[leg]
        await repeat(lambda: self.accept(self.invites[leg], f"Contact: <sip:psap@{self.host}>"), done, 64 * T1)
        if not done.done():  # RFC 3261 13.3.1.4
            await self.hang_up(leg)

    def on_ack(self, ack):
        done = self.acknowledged.get(leg_of(ack))
        if done and not done.done():
            done.set_result(True)

    def on_bye(self, bye):
        self.hung_up_on.add(leg_of(bye))
        self.accept(bye)

    async def hang_up(self, leg):
        invite = self.invites[leg]
        host, port = re.search(r"@([^:;>]*):(\d+)", invite.routes()[0]).groups()
        addresses = [(address, int(port)) for address in self.names.get(host, [host])]
        random.shuffle(addresses)
        headers = dialog(invite, invite.routes(), invite["to"], invite["from"], "1 BYE")
        return await self.ask(addresses, "BYE", invite.target(), headers)


def leg_of(message):
    return message["call-id"], message["to"].partition(";tag=")[2]


class Home(Peer):
    def on_register(self, register):
        self.accept(register, f"Contact: {register['contact']};expires=3600", f"Path: {register['path']}",
                    f"P-Associated-URI: {register['to']}", f"Service-Route: <sip:{self.host};lr>")

    def on_subscribe(self, subscribe):
        self.accept(subscribe, f"Contact: <sip:{self.host}>", "Expires: 3600")


class NameServer(Peer):
    """Address records for a dictionary of names. It goes on listing a replica that has died."""

    def __init__(self, address, names):
        super().__init__(address)
        self.names = names

    def datagram_received(self, data, source):
        labels, at = [], 12
        while data[at]:
            labels.append(data[at + 1:at + 1 + data[at]].decode())
            at += 1 + data[at]
        addresses = self.names.get(".".join(labels), []) if data[at + 1:at + 3] == b"\0\1" else []
        records = [struct.pack("!HHHIH", 0xC00C, 1, 1, 5, 4) + socket.inet_aton(address) for address in addresses]
        head = data[:2] + struct.pack("!5H", 0x8580, 1, len(records), 0, 0)
        self.socket.sendto(head + data[12:at + 5] + b"".join(records), source)
