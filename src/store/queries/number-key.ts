/**
 * SQL: row `n` of `process_numbers` is this number of this process. It is found by the number: before the table is
 * analysed, the planner may take an index on the process alone, and read all of a large port for each of its numbers.
 */
export const isNumberOf = (processId: string, number: string): string =>
  `n.number = ${number} AND n.process_id || '' = ${processId}`;
