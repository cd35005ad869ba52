package dev.headgate.cluster.events;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Who and what many events were about, in a bounded size. Digests add up, over time and stores. */
public final class Digest {
  private final TopValues clients = new TopValues();
  private final TopValues paths = new TopValues();
  private final TopValues countries = new TopValues();
  private final TopValues services = new TopValues();
  private final TopValues refusingServices = new TopValues();
  private final DistinctValues distinctClients = new DistinctValues();
  private final DistinctValues distinctServices = new DistinctValues();

  public void add(
      EventType type, String client, String path, String country, String service, long weight) {
    clients.add(client, weight);
    paths.add(path, weight);
    services.add(service, weight);
    if (!country.isEmpty()) {
      countries.add(country, weight);
    }
    if (type.refuses()) {
      refusingServices.add(service, weight);
    }
    distinctClients.add(client);
    distinctServices.add(service);
  }

  /** Adds what {@link #toBytes} gave. */
  public void merge(byte[] bytes) {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    try {
      for (TopValues values : rankings()) {
        values.merge(in);
      }
      distinctClients.merge(in);
      distinctServices.merge(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Keeps the {@code most} frequent values of each kind. */
  public byte[] toBytes(int most) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    try {
      for (TopValues values : rankings()) {
        values.write(out, most);
      }
      distinctClients.write(out);
      distinctServices.write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Roughly what it takes on the heap, at most. */
  public long heapBytes() {
    return clients.heapBytes()
        + paths.heapBytes()
        + countries.heapBytes()
        + services.heapBytes()
        + refusingServices.heapBytes()
        + distinctClients.heapBytes()
        + distinctServices.heapBytes();
  }

  public TopValues clients() {
    return clients;
  }

  public TopValues paths() {
    return paths;
  }

  public TopValues countries() {
    return countries;
  }

  public TopValues services() {
    return services;
  }

  /** The services again, without {@code logged} events. */
  public TopValues refusingServices() {
    return refusingServices;
  }

  public long distinctClients() {
    return distinctClients.count();
  }

  public long distinctServices() {
    return distinctServices.count();
  }

  private List<TopValues> rankings() {
    return List.of(clients, paths, countries, services, refusingServices);
  }
}
