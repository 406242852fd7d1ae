/** Clients ask the person before any call that is not marked read-only. */
export const READS_FILES = { readOnlyHint: true, openWorldHint: false } as const;

export const READS_WEB = { readOnlyHint: true, openWorldHint: true } as const;

/** For a change that can destroy nothing, because it never replaces what exists. */
export const ADDS_FILES = {
  readOnlyHint: false,
  destructiveHint: false,
  openWorldHint: false,
} as const;

export const CHANGES_FILES = { ...ADDS_FILES, destructiveHint: true } as const;
