import type { Key } from '../../aws/dynamo.ts';
import type { Owner } from '../../aws/item-kinds.ts';
import { distinct } from '../items.ts';
import type { DataModel } from '../room-upkeep.ts';
import { type Finding, mendsOf, nameOfFinding, PENDING, type Verdict, type View } from './audit.ts';
import { readingOnce } from './views.ts';

/** Has every room judge what it keeps of one owner. `seen` is all that the scan found of that owner. */
export async function auditOwner(model: DataModel, view: View, owner: Owner, seen: Key[]): Promise<Verdict> {
  const byRoom = Map.groupBy(seen, (key) => model.kinds.of(key)?.room);
  const shared = readingOnce(view);
  const anchors: Key[] = [];
  const findings = new Map<string, Finding>();
  for (const { name, audits } of model.rooms) {
    const verdict = await audits?.[owner.kind]?.(shared, owner.id, byRoom.get(name) ?? []);
    if (!verdict) continue;
    if (verdict.isPending) return PENDING;
    anchors.push(...verdict.anchors);
    for (const finding of verdict.findings) {
      // Several rooms can find the same item damaged in the same way.
      const twin = findings.get(nameOfFinding(finding));
      findings.set(nameOfFinding(finding), twin ? { ...finding, mend: mendsOf([twin, finding])[0] } : finding);
    }
  }
  return { anchors: distinct(anchors), findings: [...findings.values()] };
}
