/** scripts/install.sh, against releases on loopback whose binaries are one line of shell. */

import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { assert, fixture, mark } from "runner";
import { needs, onOneHost, run, succeed, SYSTEM, TOP, which, writeScript } from "./support.ts";

export const marks = [onOneHost];

const SCRIPT = join(TOP, "scripts/install.sh");
const LATEST = "latest/download";
const ARCHIVE = `${LATEST}/runner-deno-${SYSTEM}.tar.gz`;

export const installer = fixture(({ server, tmpdir }) => {
  server.publish(LATEST, { [`deno-${SYSTEM}`]: "echo deno 2", [`bun-${SYSTEM}`]: "echo bun 2" });
  server.publish("download/v1.0.0", { [`deno-${SYSTEM}`]: "echo deno 1" });
  const folder = tmpdir.join("my home/.local/bin");
  return {
    folder,
    run: (args = [], env = {}) =>
      run(["/bin/sh", SCRIPT, "--base-url", server.url, ...args], {
        cwd: tmpdir.path,
        env: { HOME: tmpdir.join("my home"), ...env },
      }),
    installed: async (program = join(folder, "runner")) => (await succeed([program])).trim(),
  };
});

export const test_takes_a_version_and_a_host = mark.parametrize([
  { args: [], want: "deno 2" },
  { args: ["--host", "bun"], want: "bun 2" },
  { args: ["--version", "1.0.0"], want: "deno 1" },
  { args: ["--version=v1.0.0"], want: "deno 1" },
])(async ({ installer, args, want }) => {
  assert.equal(await installer.run(args), {
    status: 0,
    output: `Installed ${want} as ${installer.folder}/runner\nThat folder is not on your PATH yet.\n`,
  });
  assert.equal(await installer.installed(), want);
  assert.equal(readdirSync(installer.folder), ["runner"]);
});

export async function test_takes_the_other_host_unless_one_is_asked_for({ installer, server }) {
  server.publish(LATEST, { [`bun-${SYSTEM}`]: "echo bun 3" });
  const refused = await installer.run(["--host", "deno"]);
  assert(refused.status === 1 && refused.output.endsWith("the release has a build for the host bun\n"));
  const { output } = await installer.run();
  assert(output.startsWith(`This release has no deno build for ${SYSTEM}, so the bun build is installed.\n`));
  assert.equal(await installer.installed(), "bun 3");
}

export async function test_takes_an_odd_folder({ installer, tmpdir }) {
  await installer.run(["--dir", "-a $b\\c"]);
  assert.equal(await installer.installed(tmpdir.join("-a $b\\c/runner")), "deno 2");
}

export const test_picks_the_system = mark.parametrize([
  { kernel: "Linux", machine: "aarch64", system: "linux-arm64" },
  { kernel: "Darwin", machine: "arm64", system: "macos-arm64" },
  { kernel: "Darwin", machine: "x86_64", system: "macos-x64" },
  { kernel: "MINGW64_NT-10.0", machine: "x86_64", system: "windows-x64" },
  { kernel: "SunOS", machine: "sparc", system: undefined },
])(async ({ installer, server, tmpdir, kernel, machine, system }) => {
  writeScript(tmpdir.join("tools/uname"), `[ "$1" = -s ] && echo ${kernel} || echo ${machine}`);
  if (system) server.publish(LATEST, { [`deno-${system}`]: `echo ${system}` });
  const result = await installer.run([], { PATH: `${tmpdir.join("tools")}:${process.env.PATH}` });
  if (!system) return assert.equal(result, { status: 1, output: "install.sh: there is no build for SunOS on sparc\n" });
  const program = join(installer.folder, system === "windows-x64" ? "runner.exe" : "runner");
  assert.equal(await installer.installed(program), system);
});

const FAULTS = {
  wrong_sum: [
    "the SHA-256 sum of",
    (server) => server.files.set(ARCHIVE, server.files.get(ARCHIVE.replace("deno", "bun"))),
  ],
  cut_off: ["cannot download", (server) => {
    const archive = server.files.get(ARCHIVE);
    server.files.set(ARCHIVE, (response) => {
      response.writeHead(200, { "content-length": archive.length });
      response.write(archive.subarray(0, 40), () => setTimeout(() => response.destroy(), 20));
    });
  }],
  cut_off_unnoticed: [
    "the SHA-256 sum of",
    (server) => server.files.set(ARCHIVE, server.files.get(ARCHIVE).subarray(0, 40)),
  ],
  no_archive: ["cannot download", (server) => server.files.delete(ARCHIVE)],
  no_sums: ["cannot download", (server) => server.files.delete(`${LATEST}/SHA256SUMS`)],
  not_listed: ["lists no runner-deno-", (server) => server.files.set(`${LATEST}/SHA256SUMS`, "<html>Sign in</html>")],
  does_not_run: ["does not run on this system", (server) => server.publish(LATEST, { [`deno-${SYSTEM}`]: "exit 126" })],
};

export const test_a_fault_leaves_the_old_binary = mark.parametrize("fault", Object.keys(FAULTS))(
  async ({ installer, server, fault }) => {
    const [message, spoil] = FAULTS[fault];
    await installer.run(["--version", "1.0.0"]);
    spoil(server);
    const { status, output } = await installer.run();
    assert(status === 1 && output.includes(message));
    assert.equal(await installer.installed(), "deno 1");
    assert.equal(readdirSync(installer.folder), ["runner"]);
  },
);

export async function test_follows_a_redirect_and_replaces_the_old_binary({ installer, server }) {
  await installer.run(["--version", "1.0.0"]);
  server.files.set("storage", server.files.get(ARCHIVE));
  server.files.set(ARCHIVE, (response) => response.writeHead(302, { location: `${server.url}/storage` }).end());
  await installer.run();
  assert.equal(await installer.installed(), "deno 2");
}

export const test_makes_do_with_wget_and_shasum = needs("wget")(
  needs("shasum")(async ({ installer, tmpdir }) => {
    mkdirSync(tmpdir.join("tools"));
    for (const tool of "wget shasum uname mkdir mktemp tr sed tar gzip chmod mv rm".split(" ")) {
      symlinkSync(which(tool), tmpdir.join("tools", tool));
    }
    await installer.run([], { PATH: tmpdir.join("tools") });
    assert.equal(await installer.installed(), "deno 2");
  }),
);

export const test_refuses_bad_options = mark.parametrize([
  { args: ["--host", "node"], message: 'the host is "node"; it must be deno or bun' },
  { args: ["--version", "../1"], message: '"../1" is not a version; give one such as 0.1.0, or latest' },
  { args: ["--dir"], message: "--dir needs a value" },
  { args: ["--force"], message: 'unknown option "--force"; see --help' },
  { args: ["--base-url="], message: "say where the releases are, with --repository OWNER/NAME or --base-url URL" },
])(async ({ installer, server, args, message }) => {
  assert.equal(await installer.run(args), { status: 4, output: `install.sh: ${message}\n` });
  assert.equal(server.requests, []);
});

export async function test_a_script_that_is_cut_short_does_nothing({ installer, server }) {
  const script = readFileSync(SCRIPT, "utf8").trimEnd();
  const command = ["sh", "-s", "--", "--base-url", server.url, "--dir", installer.folder];
  for (const lost of [1, 4, 7, 9, 200]) await run(command, { input: script.slice(0, -lost) });
  assert(!existsSync(installer.folder));
  await succeed(command, { input: script });
  assert.equal(await installer.installed(), "deno 2");
}
