import java.io.File;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.openapitools.client.ApiClient;
import org.openapitools.client.ApiException;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

/** Uses the generated Java client. Arguments: the server's URL, and a file of raw messages. */
public class Tour {
    public static void main(String[] arguments) throws Exception {
        var client = new ApiClient().setBasePath(arguments[0]);
        var codes = new CodesApi(client);
        var coding = new CodingApi(client);
        var raw = new RawApi(client);

        List<CodeSpec> specs = List.of(
            new AgSpec().field(16).equation("y^4 + y = x^5")
                .addDivisorItem(new DivisorTerm().place("inf").multiplicity(10))
                .addDivisorItem(new DivisorTerm().place("[0,0]").multiplicity(5)),
            new AlternantSpec().field(16).grsK(12).n(16),
            new BchSpec().field(16).t(2),
            new CabSpec().field(7).equation("y^2 = x^3 + 3").k(4),
            new GoppaSpec().field(16).polynomial("x^2 + x + z^3"),
            new GrsSpec().field(256).n(255).k(223),
            new HermitianSpec().q(2).m(4),
            new HermitianSpec().q(4).m(20).dual(true).subfield(4),
            new NormTraceSpec().q(2).r(3).m(20),
            new ReedSolomonSpec().field(256).n(26).k(16).firstRoot(0));
        for (var spec : specs) {
            System.out.println("created " + codes.createCode(spec, null).getId());
        }

        var code = "hermitian-q2-m3";
        var codeword = coding.encode(code, new EncodeRequest().message(List.of(1, 2, 3))).getCodeword();
        System.out.println("encoded " + codeword);
        var received = new ArrayList<>(codeword);
        received.set(1, received.get(1) ^ 2);
        var request = new DecodeRequest().received(received).algorithm(AlgorithmChoice.UNIQUE);
        var found = coding.decode(code, request).getCandidates().get(0);
        System.out.println("decoded " + found.getMessage() + " " + found.getErrorPositions());

        var words = raw.encodeRaw(
            code, new File(arguments[1]), MethodChoice.AUTO, null, null, null, null);
        var messages = raw.decodeRaw(
            code, words, "0,1", null, null, null, AlgorithmChoice.UNIQUE,
            null, null, null, null, null, null, null, null, null);
        System.out.println("raw " + words.length() + " "
            + java.util.Arrays.toString(Files.readAllBytes(messages.toPath())));

        var run = coding.simulate(code, new SimulateRequest().addErrorsItem(2).trials(20L));
        System.out.println("simulated " + run.getResults().get(0).getSuccesses());

        try {
            coding.encode(code, new EncodeRequest().message(List.of(1)));
        } catch (ApiException refusal) {
            var problem = client.getObjectMapper().readValue(refusal.getResponseBody(), Problem.class);
            System.out.println(
                "refused " + refusal.getCode() + " " + problem.getCode() + " " + problem.getPointer());
        }
    }
}
