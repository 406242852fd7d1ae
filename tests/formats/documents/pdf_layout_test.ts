import { assertEquals } from "@std/assert";
import { extract } from "./builders.ts";
import { draw, type Drawn, pdfOf, typed } from "./pdf_builder.ts";

async function assertReads(drawn: Drawn[] | string, ...lines: string[]): Promise<void> {
  const text = await extract("pdf", pdfOf([typeof drawn === "string" ? drawn : draw(...drawn)]));
  assertEquals(text, `--- Page 1 of 1 ---\n${lines.join("\n")}\n`);
}

const byColumns = (drawn: Drawn[]): Drawn[] => drawn.toSorted(([a], [b]) => a - b);
const rule = (columns: number): string => `|${" --- |".repeat(columns)}`;

const LEDGER = typed(
  "Day     Credit    Debit",
  "Mon       7.50     1.25",
  "Tue               30.00",
  "Wed      12.00",
  "Thu       1.00     2.00",
);
const LEDGER_TABLE = [
  "| Day | Credit | Debit |",
  rule(3),
  "| Mon | 7.50 | 1.25 |",
  "| Tue |  | 30.00 |",
  "| Wed | 12.00 |  |",
  "| Thu | 1.00 | 2.00 |",
];

Deno.test("a table keeps its columns where cells are empty, however it is drawn", async () => {
  await assertReads(LEDGER, ...LEDGER_TABLE);
  await assertReads(byColumns(LEDGER), ...LEDGER_TABLE);
  await assertReads(`0 1 -1 0 750 0 cm ${draw(...LEDGER)}`, ...LEDGER_TABLE);
});

Deno.test("a heading at the left belongs to the numbers at the right beneath it", async () => {
  await assertReads(
    typed(
      "Item    In            Out",
      "Rent                         900",
      "Pay           2000",
      "Tips            15             3",
    ),
    "| Item | In | Out |",
    rule(3),
    "| Rent |  | 900 |",
    "| Pay | 2000 |  |",
    "| Tips | 15 | 3 |",
  );
});

Deno.test("a note across a table does not cut it off from its heading", async () => {
  await assertReads(
    typed(
      "Our prices for the coming year are as follows.",
      "Item      Old    New",
      "Tea         2      3",
      "All of these are sold out",
      "Jam                5",
      "That is all that we have to offer.",
    ),
    "Our prices for the coming year are as follows.",
    "",
    "| Item | Old | New |",
    rule(3),
    "| Tea | 2 | 3 |",
    "| All of these are sold out |  |  |",
    "| Jam |  | 5 |",
    "",
    "That is all that we have to offer.",
  );
});

/** Upright lines beside the rows that `typed` places, as strokes or as thin filled boxes. */
function ruled(xs: number[], [first, last]: number[], paint: "S" | "f" = "S"): string {
  const [top, bottom] = [709 - first * 12, 697 - last * 12];
  return xs.map((x) =>
    paint === "S"
      ? `${x} ${top} m ${x} ${bottom} l S\n`
      : `${x} ${bottom} 0.5 ${top - bottom} re f\n`
  ).join("");
}

Deno.test("rules part cells that are only a space apart, however they are drawn", async () => {
  const text = draw(...typed(
    "Day   What       Out  In",
    "1 May Bus ticket 2.40",
    "2 May Gift            9.00",
    "3 May Flat 12    7.00 1.00",
  ));
  const xs = [17, 53, 119, 149, 179];
  const table = [
    "| Day | What | Out | In |",
    rule(4),
    "| 1 May | Bus ticket | 2.40 |  |",
    "| 2 May | Gift |  | 9.00 |",
    "| 3 May | Flat 12 | 7.00 | 1.00 |",
  ];
  const boxes = xs.slice(1).map((x, at) => `${xs[at]} 661 ${x - xs[at]} 48 re S\n`).join("");
  for (const lines of [ruled(xs, [0, 3]), ruled(xs, [0, 3], "f"), boxes]) {
    await assertReads(lines + text, ...table);
    await assertReads(`0 1 -1 0 750 0 cm ${lines}${text}`, ...table);
  }
});

Deno.test("a sum belongs to the heading between the same rules, though another is nearer", async () => {
  await assertReads(
    ruled([17, 59, 179, 299], [0, 4]) + draw(...typed(
      "Item           Out                 In",
      "Rent   900",
      "Tips                       15",
      "Fee                     4",
      "Pay                                      2000",
    )),
    "| Item | Out | In |",
    rule(3),
    "| Rent | 900 |  |",
    "| Tips |  | 15 |",
    "| Fee | 4 |  |",
    "| Pay |  | 2000 |",
  );
});

Deno.test("a table that follows another keeps its own columns", async () => {
  for (const between of ["The account of the second year is as follows.", "Next"]) {
    for (const [one, other] of [["Out", "In"], ["Won", "Lost"]]) {
      const text = draw(...typed(
        "Item           Out                 In",
        "Rent                  900",
        "Tips                                       15",
        "",
        between,
        `Item           ${one}                 ${other}`,
        "Fee    4",
        "Pay                        2000",
      ));
      const xs = [17, 59, 179, 299];
      for (const lines of ["", ruled(xs, [0, 2]) + ruled(xs, [5, 7])]) {
        await assertReads(
          lines + text,
          ...["| Item | Out | In |", rule(3), "| Rent | 900 |  |", "| Tips |  | 15 |"],
          ...["", between, ""],
          ...[`| Item | ${one} | ${other} |`, rule(3), "| Fee | 4 |  |", "| Pay |  | 2000 |"],
        );
      }
    }
  }
});

Deno.test("a date that is set hard against the next cell keeps its column", async () => {
  await assertReads(
    typed(
      "Day        What         Sum",
      "2031-05-01 Bus ticket     2",
      "2031-05-02 Tea            3",
      "2031-05-03 A new hat     40",
    ),
    "| Day | What | Sum |",
    rule(3),
    "| 2031-05-01 | Bus ticket | 2 |",
    "| 2031-05-02 | Tea | 3 |",
    "| 2031-05-03 | A new hat | 40 |",
  );
});

Deno.test("a cell that wraps is one cell", async () => {
  await assertReads(
    [
      ...typed("Part      Use           Cost"),
      [20, 680, "Bolt"],
      [80, 680, "Holds the"],
      [80, 668, "lid down"],
      [164, 680, "4"],
      [20, 650, "Nut"],
      [164, 650, "1"],
    ],
    "| Part | Use | Cost |",
    rule(3),
    "| Bolt | Holds the lid down | 4 |",
    "| Nut |  | 1 |",
  );
});

Deno.test("columns of prose and lists are not tables", async () => {
  const column = (side: string, count: number): string[] =>
    Array.from({ length: count }, (_, at) => `The ${side} column has line ${at} here`);
  for (const count of [4, 14]) {
    const [left, right] = [column("one", count), column("two", count)];
    const drawn = typed(...left.map((line, at) => `${line.padEnd(40)}${right[at]}`));
    await assertReads(byColumns(drawn), ...left, ...right);
  }
  await assertReads(typed("1.    Mix", "2.    Bake", "3.    Eat"), "1. Mix", "2. Bake", "3. Eat");
});

Deno.test("values that are printed onto a form join their labels", async () => {
  await assertReads(
    byColumns(typed("Name:     Ada", "Town:     Bath", "Job:      Cook")),
    "Name: Ada",
    "Town: Bath",
    "Job: Cook",
  );
});

Deno.test("a broken word is rejoined, and a word's own hyphen stays", async () => {
  await assertReads(
    typed(
      "An extra-",
      "ordinary, well-",
      "known tale of the Anglo-",
      "Saxons, well-known in pre-",
      "and post-war days: a.example/to-",
      "do",
    ),
    "An extraordinary,",
    "well-known",
    "tale of the Anglo-Saxons,",
    "well-known in pre-",
    "and post-war days: a.example/to-do",
  );
});

Deno.test("the usual halves of compounds keep their hyphen, except before an ending", async () => {
  await assertReads(
    typed("A self-", "taught, home-", "based and self-", "ish cook"),
    "A self-taught,",
    "home-based",
    "and selfish",
    "cook",
  );
});

Deno.test("an unknown word keeps its hyphen unless the document breaks words", async () => {
  const prose = Array.from({ length: 30 }, () => "and so the text goes on");
  const drawn = ["a sugar-", "beet farm", ...prose];
  await assertReads(typed(...drawn), "a sugar-beet", "farm", ...prose);
  await assertReads(
    typed(...drawn, "to the sta-", "tion"),
    ...["a sugarbeet", "farm", ...prose, "to the station"],
  );
});

Deno.test("raised digits, accents, double strokes and late words read as they look", async () => {
  await assertReads([[20, 700, "10"], [32, 704, "3", 7], [42, 700, "days"]], "10³ days");
  await assertReads([[20, 700, "10%"], [38, 704, "3 ", 7], [47, 700, "of"]], "10%³ of");
  await assertReads(
    [[20, 700, "10"], [32, 704, "2.5", 7], [50, 700, "2"], [56, 704, "nd", 7]],
    "10^(2.5) 2nd",
  );
  await assertReads(
    [[20, 700, "the Act"], [69, 700, "was signed"], [62, 704, "1", 7]],
    "the Act¹ was signed",
  );
  await assertReads([[20, 700, "e"], [26, 704, "-", 7], [30, 704, "x", 6]], "e^(-x)");
  await assertReads([[20, 700, "G\xa8"], [26, 700, "odel"]], "Gödel");
  await assertReads([[20, 700, "Bold"], [20.4, 700, "Bold"]], "Bold");
  await assertReads(
    [[20, 700, "Pay"], [68, 700, "now"], [20, 688, "please"], [41, 700, "Anna"]],
    "Pay Anna now",
    "please",
  );
  await assertReads(typed("Preface . . . . . . . . 7"), "Preface … 7");
});
