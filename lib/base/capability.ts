/** Something that the policy can grant to a handler. */
export type Capability = "read" | "write" | "search" | "fetch";
