/** What the user is told, though it stops nothing. */
export interface Remarks {
  /** These only inform. */
  notes: string[];
  /** These put the answer in doubt. Each names its cause and its cure. */
  warnings: string[];
}

/** Each remark once, in the order that they first came. */
export function gather(parts: readonly Remarks[]): Remarks {
  return {
    notes: [...new Set(parts.flatMap(({ notes }) => notes))],
    warnings: [...new Set(parts.flatMap(({ warnings }) => warnings))],
  };
}
