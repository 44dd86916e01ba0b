import { count, times } from './format.js';

const lowest = (results) => results.toSorted((first, second) => first.value - second.value)[0];

/**
 * The columns that compare headwaters' figure with another. `cell` takes that figure, its row's results and
 * its workload's results at the size before, and returns nothing where there is nothing to compare.
 */
export function ratioColumns(smallerSize) {
  const withRole = (results, role) => lowest(results.filter(({ library }) => library.role === role));
  return [
    {
      header: 'Best peer ÷ headwaters',
      cell(own, row) {
        const peer = withRole(row, 'peer');
        return peer && `${times(peer.value / own.value)} (${peer.library.label})`;
      },
    },
    {
      header: 'Other build ÷ headwaters',
      cell(own, row) {
        const other = withRole(row, 'baseline');
        return other && times(other.value / own.value);
      },
    },
    {
      header: 'headwaters ÷ floor',
      cell(own, row) {
        const floor = withRole(row, 'floor');
        return floor && times(own.value / floor.value);
      },
    },
    {
      header: `Growth from ${count(smallerSize ?? 0)}`,
      cell(own, _, smaller) {
        const before = withRole(smaller, 'subject');
        return before && times(own.value / before.value);
      },
    },
  ];
}
