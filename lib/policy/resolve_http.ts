import { quote } from "../base/failure.ts";
import { checkSecret, readSecret, readSetting, variable } from "./environment.ts";
import { isLoopbackHost, parseHostPattern, parseListen } from "./hosts.ts";
import type { HttpPolicy, Token, Warning } from "./policy.ts";
import { PolicyError, type PolicySettings } from "./settings.ts";

type HttpSettings = NonNullable<PolicySettings["http"]>;

const GUESSABLE_BELOW = 16;

export function resolveHttp({ http = {} }: PolicySettings, warnings: Warning[]): HttpPolicy {
  const listen = http.listen === undefined ? undefined : parseListen(http.listen);
  const tokens = resolveTokens(http);
  const tls = resolveTls(http);
  if (listen && tokens.length === 0) {
    throw new PolicyError(
      "Cannot serve HTTP: there is no token; pass --token-file, or set MCP_SECURE_LOCAL_TOKEN " +
        "(with --allow-env=MCP_SECURE_LOCAL_TOKEN for Deno)",
    );
  }
  if (listen && !tls && !isLoopbackHost(listen.host)) {
    throw new PolicyError(
      `Cannot serve HTTP on ${listen.host}: beyond loopback it needs TLS; pass --tls-cert and --tls-key`,
    );
  }
  for (const { name, secret } of tokens) {
    if (secret === undefined || secret.length >= GUESSABLE_BELOW) continue;
    warnings.push({ message: `The token ${quote(name)} is short; use: openssl rand -hex 32` });
  }
  return {
    listen,
    tokens,
    tls,
    allowedHosts: (http.allowedHosts ?? []).map((host) => parseHostPattern(host)!),
    allowedOrigins: (http.allowedOrigins ?? []).map((origin) => new URL(origin).origin),
    stateKey: http.stateKeyFile
      ? readSecret(http.stateKeyFile, "state key")
      : variable("MCP_SECURE_LOCAL_STATE_KEY"),
  };
}

function resolveTokens({ listen, tokenFile, tokens: named = [] }: HttpSettings): Token[] {
  const tokens: Token[] = named.map(({ name, file, sha256, tools }) => (
    { name, sha256, tools, secret: file && readSecret(file, "token") }
  ));
  const inherited = listen && variable("MCP_SECURE_LOCAL_TOKEN");
  if (tokenFile) tokens.push({ name: "default", secret: readSecret(tokenFile, "token") });
  else if (inherited) {
    tokens.push({ name: "default", secret: checkSecret(inherited, "MCP_SECURE_LOCAL_TOKEN") });
  }
  const repeated = tokens.find((token, at) =>
    tokens.slice(0, at).some(({ name, secret }) =>
      name === token.name || secret && secret === token.secret
    )
  );
  if (repeated) {
    throw new PolicyError(
      `Cannot use the token ${quote(repeated.name)}: another has its name or its value; change one`,
    );
  }
  return tokens;
}

function resolveTls({ tlsCertFile, tlsKeyFile }: HttpSettings): HttpPolicy["tls"] {
  if (!tlsCertFile && !tlsKeyFile) return undefined;
  if (!tlsCertFile || !tlsKeyFile) {
    throw new PolicyError("Cannot serve TLS: it needs both --tls-cert and --tls-key");
  }
  return { cert: readSetting(tlsCertFile, "certificate"), key: readSetting(tlsKeyFile, "TLS key") };
}
