package designate.table;

import designate.inference.Analysis;

/**
 * Two arms of a table, compared.
 *
 * @param analysis the effect, with its variance and slopes
 * @param droppedBlocks the ids of the blocks that were left out because they lack one of the arms
 * @param droppedRows the rows of the whole table that miss a value or have no weight
 */
public record ArmComparison(Analysis analysis, int[] droppedBlocks, long droppedRows) {}
