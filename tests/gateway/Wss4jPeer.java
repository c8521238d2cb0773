import java.io.FileInputStream;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.w3c.dom.Document;

/** Signs or verifies the envelope on standard input. Arguments: a PKCS #12 file, and the mode with its own. */
public class Wss4jPeer {
    static final String SECRET = "store", ADDRESSING = "http://schemas.xmlsoap.org/ws/2004/08/addressing";

    public static void main(String[] args) throws Exception {
        // As in the older clients that still use SHA-1.
        java.security.Security.setProperty("jdk.xml.dsig.secureValidationPolicy", "noDuplicateIds");
        WSSConfig.setAddJceProviders(false);
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(new FileInputStream(args[0]), SECRET.toCharArray());
        Merlin crypto = new Merlin();
        crypto.setKeyStore(store);
        DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
        factory.setNamespaceAware(true);
        Document envelope = factory.newDocumentBuilder().parse(System.in);
        if (args[1].equals("sign")) sign(envelope, crypto, args[2], args[3], args[4], args[5], args[6]);
        else verify(envelope, crypto, args[2]);
    }

    static void sign(Document envelope, Merlin crypto, String name, String password, String method, String digest,
            String keyReference) throws Exception {
        WSSecHeader header = new WSSecHeader();
        header.insertSecurityHeader(envelope);
        new WSSecTimestamp().build(envelope, header);
        WSSecUsernameToken token = new WSSecUsernameToken();
        token.setPasswordType(WSConstants.PASSWORD_TEXT);
        token.setUserInfo(name, password);
        token.build(envelope, header);

        List<WSEncryptionPart> parts = new ArrayList<>();
        parts.add(new WSEncryptionPart("Body", WSConstants.URI_SOAP12_ENV, ""));
        parts.add(new WSEncryptionPart("UsernameToken", WSConstants.WSSE_NS, ""));
        parts.add(new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, ""));
        for (String part : List.of("Action", "ReplyTo", "MessageID", "To")) {
            parts.add(new WSEncryptionPart(part, ADDRESSING, ""));
        }
        WSSecSignature signature = new WSSecSignature();
        signature.setUserInfo("own", SECRET);
        signature.setKeyIdentifierType(WSConstants.class.getField(keyReference).getInt(null));
        signature.setSignatureAlgorithm(method);
        signature.setDigestAlgo(digest);
        signature.setParts(parts);
        signature.build(envelope, crypto, header);
        TransformerFactory.newInstance().newTransformer().transform(new DOMSource(envelope), new StreamResult(System.out));
    }

    /** Prints the names of the signed parts. */
    static void verify(Document envelope, Merlin crypto, String password) throws Exception {
        List<WSSecurityEngineResult> results = new WSSecurityEngine().processSecurityHeader(
                envelope, null, callbacks -> ((WSPasswordCallback) callbacks[0]).setPassword(password), crypto);
        for (WSSecurityEngineResult result : results) {
            if (result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS) instanceof List<?> references) {
                for (Object each : references) System.out.println(((WSDataRef) each).getName().getLocalPart());
            }
        }
    }
}
