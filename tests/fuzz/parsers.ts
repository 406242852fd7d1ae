import { fuzzFiles } from "./files.ts";
import { fuzzRequests } from "./requests.ts";
import { fuzzPages, fuzzResponses, fuzzSearches } from "./responses.ts";

/** Each takes a scene, a mutator and { count }, and resolves to a `Tally`. */
export const PARSERS = {
  files: fuzzFiles,
  pages: fuzzPages,
  responses: fuzzResponses,
  searches: fuzzSearches,
  requests: fuzzRequests,
};
