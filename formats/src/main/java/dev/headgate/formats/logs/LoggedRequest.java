package dev.headgate.formats.logs;

import dev.headgate.engine.net.IpAddress;
import java.util.List;
import java.util.Map;

/**
 * One request from an access log. Its text has a character for each byte, as the proxy reads it.
 *
 * @param atMillis when it arrived
 * @param durationMillis 0 if the log does not say
 * @param peer the other end of the connection
 * @param client whom the server that wrote the log took for the client
 * @param clientName empty, unless the log has a host name, which a made-up address stands for
 * @param country empty if the log does not say
 * @param host empty if the log does not say
 * @param status the application's answer; 0 if it is not known
 */
public record LoggedRequest(
    long atMillis,
    int durationMillis,
    IpAddress peer,
    IpAddress client,
    String clientName,
    String country,
    String method,
    String target,
    String host,
    String version,
    boolean tls,
    List<Map.Entry<String, String>> headers,
    int status,
    List<Map.Entry<String, String>> responseHeaders) {}
