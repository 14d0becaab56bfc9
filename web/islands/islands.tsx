import { type ComponentProps, createContext, type FunctionComponent, h, type VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { COMMON_ISLANDS } from './common-islands.ts';
import { STAFF_ISLANDS } from './staff-islands.ts';

/** The parts of a page that answer to the person. The server draws each, and the browser then takes it over. */
const ISLANDS = { ...COMMON_ISLANDS, ...STAFF_ISLANDS };

type IslandName = keyof typeof ISLANDS;

/** The script that the islands drawn so far need. */
export const ScriptNeeded = createContext({ name: 'app.js' });

type Props<Name extends IslandName> = { is: Name } & (Parameters<(typeof ISLANDS)[Name]> extends []
  ? unknown
  : ComponentProps<(typeof ISLANDS)[Name]>);

/** Its props travel as JSON in an attribute, where text stays text. */
export function Island<Name extends IslandName>({ is, ...props }: Props<Name>): VNode {
  const script = useContext(ScriptNeeded);
  if (is in STAFF_ISLANDS) script.name = 'staff.js';
  return (
    <div class="island" data-island={is} data-props={JSON.stringify(props)}>
      {h(ISLANDS[is] as FunctionComponent<object>, props)}
    </div>
  );
}
