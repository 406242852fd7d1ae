/** A name as one line of a result. One that could forge a line is quoted. */
export function showName(name: string): string {
  return /[\p{Cc}\p{Zl}\p{Zp}]/u.test(name) ? JSON.stringify(name) : name;
}
