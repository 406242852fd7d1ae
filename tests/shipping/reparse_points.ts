/**
 * Loaded before the server, this makes every file and folder look as one in OneDrive does to Deno on
 * Windows: `isSymlink` is set as well as `isFile` or `isDirectory`. Listings are not affected.
 */

const marked = (info) => Object.assign(info, { isSymlink: true });

for (const [owner, names] of [[Deno, ["stat", "lstat"]], [Deno.FsFile.prototype, ["stat"]]]) {
  for (const name of names) {
    const { [name]: later, [`${name}Sync`]: now } = owner;
    owner[name] = function (...args) {
      return later.apply(this, args).then(marked);
    };
    owner[`${name}Sync`] = function (...args) {
      return marked(now.apply(this, args));
    };
  }
}
