/** Public test collections for ranking: texts, questions, and people's judgments of what answers. */

export interface Collection {
  title: string;
  /** By name. */
  texts: Map<string, string>;
  questions: { query: string; relevant: Set<string> }[];
}

export interface Origin {
  url: string;
  commit: string;
  /** `read` gives a file of that commit. */
  load(read: (path: string) => Promise<string>): Promise<Collection[]>;
}

export const ORIGINS: Record<string, Origin> = {
  /** Abstracts on aeronautics, from Cyril Cleverdon's Cranfield experiments. */
  cranfield: {
    url: "https://github.com/oussbenk/cranfield-trec-dataset",
    commit: "1208e6edfb6cb2527b2c44398d3d8fefd3249144",
    async load(read): Promise<Collection[]> {
      const texts = elements(await read("cran.all.1400.xml"), "doc")
        .map((one): [string, string] => [elements(one, "docno")[0], elements(one, "text")[0]]);
      const judgments = rows(await read("cranqrel.trec.txt")).filter((row) => Number(row[3]) > 0);
      // The judgments number the queries by position.
      const questions = elements(await read("cran.qry.xml"), "title").map((query, at) => ({
        query,
        relevant: new Set(judgments.filter(([id]) => Number(id) === at + 1).map((row) => row[2])),
      }));
      return [{ title: "Cranfield", texts: new Map(texts), questions }];
    },
  },
  /** Abstracts on library science, from the SMART collections that Edward Fox put together. */
  cisi: {
    url: "https://github.com/Bilail/NLP-Search-Engine",
    commit: "8a13f87368e331def32a0aad2fb13737d34064e0",
    async load(read): Promise<Collection[]> {
      const judgments = rows(await read("CISI.REL"));
      const questions = Array.from(records(await read("CISI.QRY")), ([name, query]) => ({
        query,
        relevant: new Set(judgments.filter(([id]) => id === name).map((row) => row[1])),
      })).filter(({ relevant }) => relevant.size > 0);
      return [{ title: "CISI", texts: records(await read("CISI.ALL")), questions }];
    },
  },
  /** Wikipedia paragraphs and questions on them, by Artetxe, Ruder and Yogatama (CC BY-SA 4.0). */
  xquad: {
    url: "https://github.com/google-deepmind/xquad",
    commit: "7d30520c717524000f0d9d2f9c10a069acd9d285",
    load: (read) =>
      Promise.all(
        "en de es ru el tr ar hi vi th zh".split(" ").map(async (language) => {
          type Paragraph = { context: string; qas: { question: string }[] };
          const { data }: { data: { paragraphs: Paragraph[] }[] } = JSON.parse(
            await read(`xquad.${language}.json`),
          );
          const paragraphs = data.flatMap(({ paragraphs }) => paragraphs);
          return {
            title: `XQuAD, ${language}`,
            texts: new Map(paragraphs.map(({ context }, at) => [`${at}`, context])),
            questions: paragraphs.map(({ qas: [{ question }] }, at) => ({
              query: question,
              relevant: new Set([`${at}`]),
            })),
          };
        }),
      ),
  },
};

function elements(xml: string, name: string): string[] {
  const all = xml.matchAll(new RegExp(`<${name}>(.*?)</${name}>`, "gs"));
  return Array.from(all, ([, text]) => text.trim());
}

function rows(table: string): string[][] {
  return table.trim().split("\n").map((line) => line.trim().split(/\s+/));
}

/** The title and the words of each record in SMART's format. */
function records(file: string): Map<string, string> {
  return new Map(
    file.replaceAll("\r", "").split(/^\.I /m).slice(1).map((record) => {
      const [name, ...fields] = record.split(/^\.(?=[A-Z] *$)/m);
      const kept = fields.filter((field) => /^[TW]/.test(field));
      return [name.trim(), kept.map((field) => field.slice(1).trim()).join("\n\n")];
    }),
  );
}
