/** Bundles the source for one host. It runs on Bun, whose bundler serves both. */

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join, resolve, sep } from "node:path";
import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };
import { recordOrder } from "./bytecode_order.ts";

const top = resolve(import.meta.dirname, "../..");
const source = join(top, "src");
/** The files that the portable bundle has beside its chunks. */
const portable = join(import.meta.dirname, "portable");

/** Changes whenever the source or a package does, so that no cache outlives the code that filled it. */
function buildDigest(): string {
  const hash = createHash("sha256");
  const files = [source, portable].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).sort().map((name) => join(folder, name))
  );
  for (const file of [...files, join(top, "package.json"), import.meta.filename]) {
    if (statSync(file).isFile()) hash.update(readFileSync(file));
  }
  return hash.digest("hex").slice(0, 12);
}

/** The names that the source imports from a built-in module. */
function importedNames(specifier: string): string[] {
  const pattern = new RegExp(`import \\{([^}]*)\\} from "${specifier}"`, "g");
  const files = readdirSync(source, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const lists = files.flatMap((name) => [...readFileSync(join(source, name), "utf8").matchAll(pattern)]);
  const names = lists.flatMap(([, list]) => list.split(",")).map((entry) => entry.trim().split(" as ")[0]);
  return [...new Set(names)].filter((name) => name && !name.startsWith("type "));
}

/** Tests of code for browsers or old engines remove or replace these, so the source gets them as they were at first. */
const KEPT_GLOBALS = "Buffer, Promise, URL, process";

/** Node 22 has no `using`. Bun's bundler compiles it away only for a target for which it does not split at `require`. */
function withoutUsing(text: string): string {
  if (!/^\s*(await )?using \w+ =/m.test(text)) return text;
  const ts = require("typescript");
  return ts.transpileModule(text, { compilerOptions: { target: "es2024", module: "preserve" } }).outputText;
}

const sourcePlugin = (isPortable: boolean) => ({
  name: "runner",
  setup(build) {
    build.onResolve({ filter: /^@std\// }, ({ path }) => ({ path: join(top, config.imports[path]) }));
    // Importing a built-in module as an ES module evaluates all its lazy parts, and follows what tests put in its
    // functions' places. Picking the few names once is quicker, and keeps the originals.
    build.onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => {
      if (!path.startsWith(source + sep)) return undefined;
      const text = readFileSync(path, "utf8").replaceAll('} from "node:', '} from "picked:');
      const code = isPortable ? withoutUsing(text) : text;
      return { contents: `import { ${KEPT_GLOBALS} } from "picked:globals";${code}`, loader: "ts" };
    });
    build.onResolve(
      { filter: /^picked:/ },
      ({ path }) => ({ path: path.slice("picked:".length), namespace: "built-in" }),
    );
    build.onLoad({ filter: /./, namespace: "built-in" }, ({ path }) => ({
      contents: path === "globals"
        ? `export const { ${KEPT_GLOBALS} } = globalThis;`
        : `import { process } from "picked:globals";
           export const { ${importedNames(`node:${path}`)} } = process.getBuiltinModule("node:${path}");`,
      loader: "js",
    }));
  },
});

/** The name of Oxc's binding for each system that a build may be for. */
const BINDINGS = {
  "linux-x64": "linux-x64-gnu",
  "linux-arm64": "linux-arm64-gnu",
  "darwin-x64": "darwin-x64",
  "darwin-arm64": "darwin-arm64",
  "windows-x64": "win32-x64-msvc",
};
const THIS_SYSTEM = `${process.platform.replace("win32", "windows")}-${process.arch}`;

/** The addon of a system: the installed one, or else that of the same version from npm. */
function addonOf(name: string, system: string): string {
  const binding = `@oxc-${name}/binding-${BINDINGS[system]}`;
  const file = `${name}.${BINDINGS[system]}.node`;
  const installed = join(top, "node_modules", binding, file);
  if (existsSync(installed)) return installed;
  const version = manifest.devDependencies[`oxc-${name}`];
  const folder = join(top, "dist/addons", version);
  if (!existsSync(join(folder, "package", file))) {
    mkdirSync(folder, { recursive: true });
    const options = { cwd: folder, encoding: "utf8", shell: process.platform === "win32" };
    execFileSync(
      "tar",
      ["-xzf", execFileSync("npm", ["pack", "--silent", `${binding}@${version}`], options).trim()],
      options,
    );
  }
  return join(folder, "package", file);
}

/** Makes the addons files of the bundle. Their names hold a digest, and do not end in `.node`, which Bun would load. */
function addonsPlugin(system: string) {
  return {
    name: "addons",
    setup(build) {
      build.onLoad({ filter: /[\\/]addon_files\.ts$/ }, () => ({
        contents: `import { isAbsolute } from "picked:path";
                   import { fileURLToPath } from "picked:url";
                   import parser from "addon:parser";
                   import transform from "addon:transform";
                   const locate = (file) => isAbsolute(file) ? file : fileURLToPath(new URL(file, import.meta.url));
                   export const addonFile = (name) => locate({ parser, transform }[name]);`,
        loader: "js",
      }));
      build.onResolve(
        { filter: /^addon:/ },
        ({ path }) => ({ path: `oxc-${path.slice(6)}.addon`, namespace: "addon" }),
      );
      build.onLoad({ filter: /./, namespace: "addon" }, ({ path }) => (
        { contents: readFileSync(addonOf(/oxc-(\w+)/.exec(path)[1], system)), loader: "file" }
      ));
    },
  };
}

/** Makes the portable bundle in `folder` a part of the binary. The addons are there already, under the same names. */
function workerPlugin(folder: string) {
  const names = readdirSync(folder).filter((name) => !name.endsWith(".addon"));
  const contents = `import { basename } from "picked:path";
    import { addonFile } from "../../modules/addon_files.ts";
    ${names.map((name, at) => `import file${at} from "worker:${name}.txt";`).join("\n")}
    const addons = ["parser", "transform"].map(addonFile).map((path) => [basename(path), path]);
    export const workerFiles = () => [${names.map((name, at) => `["${name}", file${at}]`)}, ...addons];`;
  return {
    name: "worker",
    setup(build) {
      build.onLoad({ filter: /[\\/]worker_files\.ts$/ }, () => ({ contents, loader: "js" }));
      build.onResolve(
        { filter: /^worker:/ },
        ({ path }) => ({ path: path.slice("worker:".length), namespace: "worker" }),
      );
      build.onLoad({ filter: /./, namespace: "worker" }, ({ path }) => (
        { contents: readFileSync(join(folder, path.slice(0, -".txt".length))), loader: "file" }
      ));
    },
  };
}

const digest = buildDigest();
/** Without `workerFolder`, the result is the portable bundle, which runs on Deno, Node and Bun. */
export const optionsFor = (system = THIS_SYSTEM, workerFolder = undefined) => ({
  entrypoints: [join(source, "main.ts")],
  target: "bun",
  format: "esm",
  splitting: true,
  minify: { syntax: true, whitespace: true },
  define: { RUNNER_BUILD: JSON.stringify(digest) },
  plugins: [addonsPlugin(system), ...workerFolder ? [workerPlugin(workerFolder)] : [], sourcePlugin(!workerFolder)],
});

const ORDER_FILE = join(top, "dist/bytecode.order");

/** Gives the path of the executable. */
async function compile(outfile: string, workerFolder: string, target?: string, executablePath?: string) {
  await Bun.build({
    ...optionsFor(target?.slice("bun-".length), workerFolder),
    bytecode: true,
    compile: {
      outfile,
      ...target && { target },
      ...executablePath && { executablePath },
      bytecodeOrder: existsSync(ORDER_FILE) && ORDER_FILE,
      autoloadPackageJson: true,
      autoloadTsconfig: true,
      // Turning this off would make Bun write NODE_ENV into users' modules as a constant. An empty name reads no file.
      autoloadDotenv: true,
      execArgv: ["--env-file="],
      autoloadBunfig: false,
    },
  });
  return (target ? target.includes("windows") : process.platform === "win32") ? `${outfile}.exe` : outfile;
}

/** Each result is moved into place whole, so that a run which starts meanwhile finds the old one or the new. */
const builders = {
  async bun(output = join(top, "dist/runner"), target = undefined, executablePath = undefined) {
    const draft = `${output}.${process.pid}`;
    const workerFolder = target ? `${draft}.worker` : join(top, "dist/deno");
    await builders.deno(workerFolder, target);
    // An order from an older build, or from another system's, still applies. So it is recorded only once.
    if (!existsSync(ORDER_FILE)) {
      const sample = await compile(`${draft}-sample`, workerFolder);
      recordOrder(sample, ORDER_FILE);
      rmSync(sample);
    }
    const binary = await compile(draft, workerFolder, target, executablePath);
    if (target) rmSync(workerFolder, { recursive: true });
    renameSync(binary, output);
  },
  async deno(output = join(top, "dist/deno"), target = undefined) {
    const draft = `${output}.${process.pid}`;
    const banner = 'import * as __chunks__ from "./chunks.js"; import.meta.require ??= __chunks__.requireChunk;';
    const { outputs } = await Bun.build({
      ...optionsFor(target?.slice("bun-".length)),
      naming: { entry: "start.js" },
      banner,
    });
    mkdirSync(draft);
    for (const file of outputs) {
      const content = file.kind === "asset"
        ? Buffer.from(await file.arrayBuffer())
        : (await file.text()).replace(/\bimport\((?="\.\/chunk-\w+\.js"\))/g, "__chunks__.importChunk(");
      writeFileSync(join(draft, file.path), content);
    }
    cpSync(portable, draft, { recursive: true });
    writeFileSync(join(draft, "package.json"), '{ "type": "module" }\n');
    writeFileSync(join(draft, "BUILD"), `${digest}\n`);
    rmSync(output, { recursive: true, force: true });
    renameSync(draft, output);
  },
};

if (import.meta.main) {
  const [host, ...rest] = process.argv.slice(2);
  mkdirSync(join(top, "dist"), { recursive: true });
  await builders[host](...rest);
}
