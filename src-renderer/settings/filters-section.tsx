import { FILTER_FIELDS } from '../../src-shared/filter/fields.ts';
import { Facts } from '../ui/facts.tsx';

export function FiltersSection() {
  return (
    <>
      <p>
        A space means "and". There are also <code>or</code>, parentheses, and <code>-</code> for "not". A bare word is
        looked for in the URL, <code>~</code> in place of <code>:</code> takes a regular expression, and letter case
        never matters.
      </p>
      <div className="filter-reference">
        <Facts facts={Object.fromEntries(FILTER_FIELDS.map(({ example, help }) => [example, help]))} />
      </div>
    </>
  );
}
