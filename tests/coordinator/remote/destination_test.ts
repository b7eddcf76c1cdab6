import { assert, mark, raises } from "runner";
import { printAddress, readAddress, readDestination } from "../../../src/coordinator/remote/destination.ts";

export function test_reads_each_kind_with_its_settings() {
  assert.equal(readDestination("ssh=-p 2222 me@box//chdir=/srv/a=b c//workers=3//runner=~/bin/runner"), {
    name: "ssh=-p 2222 me@box",
    route: { kind: "ssh", host: "me@box", options: ["-p", "2222"], runner: "~/bin/runner" },
    folder: "/srv/a=b c",
    workers: 3,
  });
  assert.equal(readDestination("socket=[::1]:8").route, { kind: "socket", address: { host: "::1", port: 8 } });
  const command = "docker -H unix:///run/d.sock -e U=x://a=b exec -i box runner";
  assert.equal(readDestination(`exec=${command}//workers=1`).route, { kind: "exec", command });
}

export const test_refuses = mark.parametrize([
  { text: "ssh=box//chdri=x", why: /no setting "chdri"; did you mean "chdir"\?/ },
  { text: "exec=runner//runner=x", why: /exec= has no setting "runner"/ },
  { text: "ssh=box//chdir=", why: /"chdir" has no value/ },
  { text: "ssh=box//workers=0", why: /from 1 to 1024/ },
  { text: "ssh=-v", why: /takes a host/ },
  { text: "ssh=box runner", why: /takes a host/ },
  { text: "ssh=//workers=2", why: /takes a host/ },
  { text: "socket=8000", why: /takes HOST:PORT/ },
  { text: "socket=box:70000", why: /takes HOST:PORT/ },
  { text: "exec= ", why: /exec=COMMAND/ },
], { ids: ({ text }) => text })(({ text, why }) => void raises(Error, () => readDestination(text), { match: why }));

export function test_addresses() {
  const read = (text: string) => printAddress(readAddress(text, "127.0.0.1"));
  assert.equal(["0", "localhost:80", "[::1]:80"].map(read), ["127.0.0.1:0", "localhost:80", "[::1]:80"]);
}
