;; Sets a bit for each run of four bytes among the letters of a text, as runs.ts describes.
;; `deno task generate` assembles this into runs_code.ts. The loops read before they write, since
;; some processors make a read wait for the address of each earlier write.
(module
  ;; Asks for a character's entry in $spellings.
  (import "host" "learn" (func $learn (param $char i32)))

  ;; Only the pages in use take memory. It starts with the flags: a byte for each bit of the result,
  ;; as setting a byte needs no read. All are zero between calls.
  (memory (export "memory") 281 281)
  ;; For each choice among eight bytes, the places of those chosen.
  (global $choices i32 (i32.const 0x20000))
  ;; The letters whose runs are not flagged yet. They are few enough to stay in the nearest cache.
  (global $letters i32 (i32.const 0x21000))
  (global $lettersFull i32 (i32.const 0x22000))
  ;; The result.
  (global $bits (export "bits") i32 (i32.const 0x24000))
  (global $text (export "text") i32 (i32.const 0x30000))
  ;; Sixteen bytes for each character: one more than the number of its letters, and then those.
  (global $spellings (export "spellings") i32 (i32.const 0x80000))

  ;; The same as in runs.ts.
  (global $mixer i32 (i32.const 0x9e3779b1))

  (start $listChoices)
  (func $listChoices (local $choice i32) (local $rest i32) (local $to i32)
    (loop $choices
      (local.set $rest (local.get $choice))
      (local.set $to (call $placesOf (local.get $choice)))
      (loop $places
        (i32.store8 (local.get $to) (i32.ctz (local.get $rest)))
        (local.set $to (i32.add (local.get $to) (i32.const 1)))
        (local.set $rest (i32.and (local.get $rest) (i32.sub (local.get $rest) (i32.const 1))))
        (br_if $places (local.get $rest)))
      (local.set $choice (i32.add (local.get $choice) (i32.const 1)))
      (br_if $choices (i32.lt_u (local.get $choice) (i32.const 256)))))

  (func $placesOf (param $choice i32) (result i32)
    (i32.add (global.get $choices) (i32.shl (local.get $choice) (i32.const 3))))

  ;; A run's bit is its hash without the low $shift bits. Returns whether no fault lies between the
  ;; offsets $from and $to.
  (func (export "sign")
    (param $length i32) (param $from i32) (param $to i32) (param $shift i32) (result i32)
    (local $at i32) (local $end i32) (local $out i32) (local $char i32) (local $size i32)
    (local $offset i32) (local $isFaulty i32)
    (local.set $at (global.get $text))
    (local.set $end (i32.add (global.get $text) (local.get $length)))
    (local.set $out (global.get $letters))
    ;; A zero stops every loop, so none has to look for the end.
    (i32.store8 (local.get $end) (i32.const 0))
    (loop $characters
      (if (i32.gt_s (i32.load8_s (local.get $at)) (i32.const 0)) (then
        (call $gatherAscii (local.get $at) (local.get $out))
        (local.set $out) (local.set $at)))
      (if (i32.ge_u (local.get $out) (global.get $lettersFull)) (then
        (local.set $out (call $flag (local.get $out) (local.get $shift)))
        (br $characters)))
      (call $decode (i32.load (local.get $at)))
      (local.set $size) (local.set $char)
      (if (local.get $size)
        (then (local.set $out (call $spell (local.get $out) (local.get $char))))
        (else
          (local.set $size (i32.const 1))
          (local.set $offset (i32.sub (local.get $at) (global.get $text)))
          (local.set $isFaulty (i32.or (local.get $isFaulty)
            (i32.and (i32.ge_s (local.get $offset) (local.get $from))
                     (i32.lt_s (local.get $offset) (local.get $to)))))))
      (local.set $at (i32.add (local.get $at) (local.get $size)))
      (br_if $characters (i32.lt_u (local.get $at) (local.get $end))))
    (drop (call $flag (local.get $out) (local.get $shift)))
    (call $pack (local.get $shift))
    (i32.eqz (local.get $isFaulty)))

  ;; Adds letters until there are enough, or it meets a zero, an escape or a byte beyond ASCII.
  ;; Returns where it has got to in the text and in the letters.
  (func $gatherAscii (param $at i32) (param $out i32) (result i32 i32)
    (local $bytes v128) (local $next v128) (local $lower v128) (local $low v128) (local $high v128)
    (local $stops i32) (local $kept i32) (local $keptLow i32)
    (local.set $next (v128.load (local.get $at)))
    (loop $sixteens
      (local.set $bytes (local.get $next))
      (local.set $next (v128.load offset=16 (local.get $at)))
      (local.set $lower (v128.or (local.get $bytes) (i8x16.splat (i32.const 0x20))))
      ;; As signed numbers, all bytes beyond ASCII are below zero.
      (local.set $stops (i8x16.bitmask (v128.or
        (i8x16.lt_s (local.get $bytes) (i8x16.splat (i32.const 1)))
        (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 0x1b))))))
      ;; Each sum moves a range, a to z or 0 to 9, to the lowest signed numbers.
      (local.set $kept (i8x16.bitmask (v128.or
        (i8x16.lt_s (i8x16.add (local.get $lower) (i8x16.splat (i32.const 0x1f)))
                    (i8x16.splat (i32.const 0x9a)))
        (i8x16.lt_s (i8x16.add (local.get $bytes) (i8x16.splat (i32.const 0x50)))
                    (i8x16.splat (i32.const 0x8a))))))
      ;; Nothing counts after the first stop.
      (local.set $kept (i32.and (local.get $kept)
        (i32.xor (local.get $stops) (i32.sub (local.get $stops) (i32.const 1)))))
      (local.set $keptLow (i32.and (local.get $kept) (i32.const 0xff)))
      (local.set $low (v128.load64_zero (call $placesOf (local.get $keptLow))))
      (local.set $high (v128.or (i8x16.splat (i32.const 8))
        (v128.load64_zero (call $placesOf (i32.shr_u (local.get $kept) (i32.const 8))))))
      (v128.store (local.get $out) (i8x16.swizzle (local.get $lower) (local.get $low)))
      (v128.store (i32.add (local.get $out) (i32.popcnt (local.get $keptLow)))
        (i8x16.swizzle (local.get $lower) (local.get $high)))
      (local.set $out (i32.add (local.get $out) (i32.popcnt (local.get $kept))))
      (if (local.get $stops) (then
        (return (i32.add (local.get $at) (i32.ctz (local.get $stops))) (local.get $out))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $sixteens (i32.lt_u (local.get $out) (global.get $lettersFull))))
    (local.get $at) (local.get $out))

  ;; The character beyond ASCII that four bytes start with, and its size. A fault has none.
  (func $decode (param $bytes i32) (result i32 i32)
    (local $size i32) (local $left i32) (local $char i32)
    (local.set $size (i32.clz (i32.shl (i32.xor (local.get $bytes) (i32.const -1)) (i32.const 24))))
    (local.set $char (i32.and (local.get $bytes) (i32.shr_u (i32.const 0x7f) (local.get $size))))
    (block $fault
      (br_if $fault (i32.gt_u (i32.sub (local.get $size) (i32.const 2)) (i32.const 2)))
      (local.set $left (i32.sub (local.get $size) (i32.const 1)))
      (loop $rest
        (local.set $bytes (i32.shr_u (local.get $bytes) (i32.const 8)))
        (br_if $fault (i32.ne (i32.and (local.get $bytes) (i32.const 0xc0)) (i32.const 0x80)))
        (local.set $char (i32.or (i32.shl (local.get $char) (i32.const 6))
                                 (i32.and (local.get $bytes) (i32.const 0x3f))))
        (br_if $rest (local.tee $left (i32.sub (local.get $left) (i32.const 1)))))
      ;; Fewer bytes would have done.
      (br_if $fault (i32.lt_u (local.get $char) (i32.const 0x80)))
      (br_if $fault (i32.eqz (i32.shr_u (local.get $char)
        (i32.sub (i32.mul (local.get $size) (i32.const 5)) (i32.const 4)))))
      ;; Half of a surrogate pair, or beyond Unicode.
      (br_if $fault (i32.eq (i32.shr_u (local.get $char) (i32.const 11)) (i32.const 0x1b)))
      (br_if $fault (i32.gt_u (local.get $char) (i32.const 0x10ffff)))
      (return (local.get $char) (local.get $size)))
    (i32.const 0) (i32.const 0))

  ;; Adds the letters of a character.
  (func $spell (param $out i32) (param $char i32) (result i32) (local $entry i32) (local $count i32)
    ;; There are thousands of ideographs, and none folds.
    (if (i32.lt_u (i32.sub (local.get $char) (i32.const 0x4e00)) (i32.const 0x5200)) (then
      (i32.store16 (local.get $out) (local.get $char))
      (return (i32.add (local.get $out) (i32.const 2)))))
    (local.set $entry (i32.add (global.get $spellings) (i32.shl (local.get $char) (i32.const 4))))
    (if (i32.eqz (i32.load8_u (local.get $entry))) (then (call $learn (local.get $char))))
    (local.set $count (i32.sub (i32.load8_u (local.get $entry)) (i32.const 1)))
    (v128.store (local.get $out) (v128.load offset=1 (local.get $entry)))
    (i32.add (local.get $out) (local.get $count)))

  ;; Flags the runs of the letters. The last three start the next run, so they stay. Returns the
  ;; place after them.
  (func $flag (param $out i32) (param $shift i32) (result i32)
    (local $at i32) (local $end i32) (local $next v128) (local $low v128) (local $high v128)
    (local.set $at (global.get $letters))
    (local.set $end (i32.sub (local.get $out) (i32.const 3)))
    (if (i32.ge_u (local.get $at) (local.get $end)) (then (return (local.get $out))))
    ;; The last round runs over the end, where it must not find letters of another text.
    (v128.store (local.get $out) (v128.const i64x2 0 0))
    (local.set $next (v128.load (local.get $at)))
    (loop $eights
      (local.set $low (call $flagsOf (local.get $shift)
        (i8x16.shuffle 0 1 2 3  1 2 3 4  2 3 4 5  3 4 5 6 (local.get $next) (local.get $next))))
      (local.set $high (call $flagsOf (local.get $shift)
        (i8x16.shuffle 4 5 6 7  5 6 7 8  6 7 8 9  7 8 9 10 (local.get $next) (local.get $next))))
      (local.set $next (v128.load (local.tee $at (i32.add (local.get $at) (i32.const 8)))))
      (call $raise (local.get $low))
      (call $raise (local.get $high))
      (br_if $eights (i32.lt_u (local.get $at) (local.get $end))))
    (i32.store (global.get $letters) (i32.load (local.get $end)))
    (i32.add (global.get $letters) (i32.const 3)))

  (func $flagsOf (param $shift i32) (param $runs v128) (result v128)
    (i32x4.shr_u (i32x4.mul (local.get $runs) (i32x4.splat (global.get $mixer))) (local.get $shift)))

  (func $raise (param $flags v128)
    (i32.store8 (i32x4.extract_lane 0 (local.get $flags)) (i32.const 0xff))
    (i32.store8 (i32x4.extract_lane 1 (local.get $flags)) (i32.const 0xff))
    (i32.store8 (i32x4.extract_lane 2 (local.get $flags)) (i32.const 0xff))
    (i32.store8 (i32x4.extract_lane 3 (local.get $flags)) (i32.const 0xff)))

  ;; Turns the flags into bits, and clears them.
  (func $pack (param $shift i32) (local $at i32)
    (loop $sixteens
      (i32.store16 (i32.add (global.get $bits) (i32.shr_u (local.get $at) (i32.const 3)))
        (i8x16.bitmask (v128.load (local.get $at))))
      (v128.store (local.get $at) (v128.const i64x2 0 0))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $sixteens (i32.le_u (local.get $at) (i32.shr_u (i32.const -1) (local.get $shift)))))))
