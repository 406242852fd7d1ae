/** What a test works with: a temporary folder, loopback servers and processes, all cleaned up after. */

import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { createServer } from "../../mod.ts";
import { Child } from "./child.ts";
import { Peer } from "./peer.ts";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url)).replace(/[/\\]$/, "");
export const LINUX = Deno.build.os === "linux";
export const UNIX = Deno.build.os !== "windows";

/** With this variable, the end-to-end tests run against that executable alone. */
const BINARY = Deno.env.get("TEST_BINARY");
export const WALLS = BINARY ? ["binary"] : ["in-process", "isolated"];

/** What Deno needs to find its cache. No proxy and no key reaches a child, and it seeks no update. */
export const DENO_ENV = Object.fromEntries(
  Object.entries({ ...Deno.env.toObject(), NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1" }).filter((
    [name],
  ) =>
    /^(?:HOME|PATH|NO_COLOR|DENO_\w+|XDG_\w+|NPM_\w+|\w*_CERT\w*|\w*APPDATA|USERPROFILE|SYSTEMROOT)$/i
      .test(
        name,
      )
  ),
);

/** In a tree of files, stands for a symbolic link. */
export function link(target) {
  return { target };
}

export function fixture(name) {
  return Deno.readFileSync(join(PROJECT, "tests/fixtures/documents", name));
}

export function exists(path) {
  try {
    return Boolean(Deno.lstatSync(path));
  } catch {
    return false;
  }
}

export async function output({ command, ...options }) {
  const { code, stdout, stderr } = await new Deno.Command(command, {
    stdin: "null",
    env: DENO_ENV,
    ...options,
    clearEnv: true,
  }).output();
  const decoder = new TextDecoder();
  return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
}

export class Scene {
  base = Deno.realPathSync(Deno.makeTempDirSync());
  /** Stands for the person's state folder. It lies beside the scene, out of the tests' way. */
  stateHome = `${this.base}-state`;
  #undo = [this.base, this.stateHome].map((path) => () =>
    exists(path) && Deno.removeSync(path, { recursive: true })
  );

  constructor(readonly wall = WALLS[0]) {}

  defer(undo) {
    this.#undo.unshift(undo);
  }

  async [Symbol.asyncDispose]() {
    for (const undo of this.#undo) await undo();
  }

  path(...names) {
    return join(this.base, ...names);
  }

  /** Fills a folder, and returns its path. A name that ends in a slash is an empty folder. */
  folder(files = {}, name = "root") {
    Deno.mkdirSync(this.path(name), { recursive: true });
    for (const [path, content] of Object.entries(files)) this.file(`${name}/${path}`, content);
    return this.path(name);
  }

  file(name, content) {
    const path = this.path(name);
    Deno.mkdirSync(name.endsWith("/") ? path : dirname(path), { recursive: true });
    if (name.endsWith("/")) return path;
    if (content.target) Deno.symlinkSync(content.target, path);
    else if (typeof content === "string") Deno.writeTextFileSync(path, content);
    else Deno.writeFileSync(path, content);
    return path;
  }

  read(name) {
    return Deno.readTextFileSync(this.path(name));
  }

  /** Saves a policy in one step, so that a running server never sees half of it. */
  policy(settings) {
    const text = typeof settings === "string" ? settings : JSON.stringify(settings);
    Deno.renameSync(this.file("policy.new", text), this.path("policy.jsonc"));
    return this.path("policy.jsonc");
  }

  /** A loopback server that records its requests. `routes` is a handler, or one for each path. */
  mock(routes, tls) {
    const requests = [];
    const stop = new AbortController();
    const options = { hostname: "127.0.0.1", port: 0, signal: stop.signal, onListen() {}, ...tls };
    const server = Deno.serve(options, async (request) => {
      const { method, headers } = request;
      const seen = { method, headers, url: new URL(request.url), body: await request.text() };
      requests.push(seen);
      const route = typeof routes === "function" ? routes : routes[seen.url.pathname];
      return route ? route(seen) : new Response("", { status: 404 });
    });
    this.defer(() => (stop.abort(), server.finished));
    const { port } = server.addr;
    const host = `127.0.0.1:${port}`;
    return { requests, port, host, url: `${tls ? "https" : "http"}://${host}` };
  }

  /**
   * How to start the executable. Deno may reach the whole scene, so what is refused inside it is
   * refused by our own checks. A server is offline unless it is told where to search.
   */
  launch(args, { env, online = args.includes("--search-url"), cwd = this.base } = {}) {
    const all = online || args[0] === "audit" ? args : [...args, "--offline"];
    env = { XDG_STATE_HOME: this.stateHome, ...env };
    if (this.wall === "binary") return { command: BINARY, args: all, env, cwd };
    const isolated = this.wall === "isolated";
    const permissions = [
      `--allow-read=${this.base},${this.stateHome}${isolated ? `,${PROJECT}` : ""}`,
      `--allow-write=${this.base},${this.stateHome}`,
      // A URL that is returned or approved may be on any host.
      /--fetch-(?:ask|results)|\*/.test(args.join())
        ? "--allow-net"
        : "--allow-net=127.0.0.1,localhost",
      "--allow-env",
    ];
    return this.deno(
      [...permissions, join(PROJECT, "main.ts"), ...all, ...isolated ? ["--isolate"] : []],
      { env, cwd },
    );
  }

  deno(args, { env, cwd = this.base } = {}) {
    const command = Deno.execPath();
    env = { ...DENO_ENV, XDG_STATE_HOME: this.stateHome, ...env };
    return { command, args: ["run", "--quiet", ...args], env, cwd };
  }

  /** Runs a command of the executable to its end. */
  run(args, options) {
    return output(this.launch(args, options));
  }

  adopt(launch) {
    const child = new Child(launch);
    this.defer(() => child.kill());
    return child;
  }

  spawn(args, options) {
    return this.adopt(this.launch(args, options));
  }

  connect(args, options = {}) {
    return this.spawn(args, options).begin(options.revision, options.capabilities);
  }

  /** A server made with the library, in this process. */
  server(options = {}) {
    const policy = { offline: true, logLevel: "off", state: this.stateHome, ...options.policy };
    const server = createServer({ name: "test", version: "1", ...options, policy });
    this.defer(() => server.close());
    return server;
  }
}

/** A client of a server in this process, before any handshake. */
export function peerOf(server) {
  const port = server.connect((message) => peer.hear(message));
  const peer = new Peer((message) => port.receive(message));
  return peer;
}

/** A test with a scene. */
export function test(name, run, { only = true, wall } = {}) {
  Deno.test(name, { ignore: !only, sanitizeOps: false, sanitizeResources: false }, async () => {
    await using scene = new Scene(wall);
    await run(scene);
  });
}

/** The same test behind each wall. */
export function eachWall(name, run, options) {
  for (const wall of WALLS) test(`${name} (${wall})`, run, { ...options, wall });
}
