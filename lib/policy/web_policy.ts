import type { AddressRange } from "./addresses.ts";
import type { HostPattern } from "./hosts.ts";
import type { ProxyPolicy } from "./proxy.ts";
import type { SearchProviderSettings } from "./settings.ts";

export interface SearchProvider {
  name: NonNullable<SearchProviderSettings["provider"]>;
  url: string;
  apiKey?: string;
}

export interface SearchPolicy {
  providers: SearchProvider[];
  region: string | undefined;
  safeSearch: "off" | "moderate" | "strict";
  intervalMs: number;
}

export interface FetchPolicy {
  hosts: HostPattern[];
  results: boolean;
  ask: boolean;
  robots: boolean;
}

export interface NetworkPolicy {
  allowAddresses: AddressRange[];
  userAgent: string;
  proxy: ProxyPolicy | undefined;
  caCerts: string[];
  /** Whether the authorities in the system's store are trusted. */
  trustsSystem: boolean;
}

export interface WebPolicy {
  search: SearchPolicy;
  fetch: FetchPolicy;
  network: NetworkPolicy;
}
