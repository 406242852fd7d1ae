import { anchorPaths } from "./paths.ts";
import type { Policy, Warning } from "./policy.ts";
import { resolveFiles } from "./resolve_files.ts";
import { resolveHttp } from "./resolve_http.ts";
import { resolveWeb } from "./resolve_web.ts";
import type { Limits, PolicySettings } from "./settings.ts";

const MIB = 1 << 20;

const DEFAULT_LIMITS: Limits = {
  messageBytes: 16 * MIB,
  messageDepth: 64,
  resultChars: 24_000,
  mediaBytes: 5 * MIB,
  documentBytes: 64 * MIB,
  downloadBytes: 10 * MIB,
  callSeconds: 30,
  concurrentCalls: 64,
  indexBytes: 256 * MIB,
};

/**
 * Turns valid settings into an immutable policy. A grant that Deno's permissions do not cover is left
 * out with a warning, so that nothing later triggers a prompt.
 */
export function resolvePolicy(checked: PolicySettings): { policy: Policy; warnings: Warning[] } {
  const settings = { ...anchorPaths(checked), source: checked.source };
  const { audit, limits = {}, rateLimits } = settings;
  const warnings: Warning[] = [];
  const policy: Policy = {
    files: resolveFiles(settings, warnings),
    web: resolveWeb(settings, warnings),
    http: resolveHttp(settings, warnings),
    audit: audit?.file
      ? { file: audit.file, maxBytes: audit.maxBytes ?? 10 * MIB, keep: audit.keep ?? 5 }
      : undefined,
    limits: {
      ...DEFAULT_LIMITS,
      ...Object.fromEntries(Object.entries(limits).filter(([, value]) => value !== undefined)),
    },
    rateLimits: {
      total: rateLimits?.total ?? 6000,
      tools: { web_search: 20, web_fetch: 60, ...rateLimits?.tools },
    },
    disabledTools: settings.disabledTools ?? [],
    logLevel: settings.logLevel ?? "info",
  };
  return { policy: deepFreeze(policy), warnings };
}

function deepFreeze<T>(value: T): T {
  if (typeof value === "object" && value !== null) Object.values(value).forEach(deepFreeze);
  return Object.freeze(value);
}
