import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import software.amazon.dynamodb.services.local.main.ServerRunner;

/** Starts DynamoDB Local on loopback. Its own main listens on every interface, and has no option for that. */
public class LoopbackDynamoDb {
  public static void main(String[] arguments) throws Exception {
    var dynamo = ServerRunner.createServerFromCommandLineArgs(arguments);
    var jetty = dynamo.getClass().getDeclaredField("server");
    jetty.setAccessible(true);
    for (var connector : ((Server) jetty.get(dynamo)).getConnectors()) {
      ((ServerConnector) connector).setHost("127.0.0.1");
    }
    dynamo.start();
    dynamo.join();
  }
}
