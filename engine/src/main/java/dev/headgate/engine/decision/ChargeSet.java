package dev.headgate.engine.decision;

import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Charge.Mode;
import java.util.ArrayList;
import java.util.List;

/** Keeps a request from spending twice from a counter that two of its rules share. */
final class ChargeSet {
  private ChargeSet() {}

  /**
   * The hits' charges. Hits whose charge must not spend are replaced, in the list, by ones that
   * only look.
   */
  static List<Charge> of(List<Hit> hits) {
    List<Charge> charges = new ArrayList<>(hits.size());
    for (int i = 0; i < hits.size(); i++) {
      Charge charge = hits.get(i).charge();
      if (charge == null) {
        continue;
      }
      if (isSpentByAnother(hits, i, charge)) {
        charge = inMode(charge, charge.mode() == Mode.TAKE ? Mode.CHECK : Mode.PEEK);
        hits.set(i, hits.get(i).with(charge));
      }
      charges.add(charge);
    }
    return charges;
  }

  /** A rule that refuses spends in preference to one that watches; then the earlier does. */
  private static boolean isSpentByAnother(List<Hit> hits, int index, Charge charge) {
    for (int i = 0; i < hits.size() && spends(charge); i++) {
      Charge other = hits.get(i).charge();
      if (i != index
          && other != null
          && other.counter() == charge.counter()
          && other.key() == charge.key()
          && spends(other)
          && (other.mode() == charge.mode() ? i < index : other.mode() == Mode.TAKE)) {
        return true;
      }
    }
    return false;
  }

  static Charge inMode(Charge charge, Mode mode) {
    return new Charge(charge.counter(), charge.key(), charge.limit(), charge.cost(), mode);
  }

  static boolean spends(Charge charge) {
    return charge.mode() == Mode.TAKE || charge.mode() == Mode.WATCH;
  }
}
