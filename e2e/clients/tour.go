// Uses the generated Go client. Arguments: the server's URL, and a file of raw messages.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	api "github.com/GIT_USER_ID/GIT_REPO_ID"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func reply[T any](value T, _ *http.Response, err error) T {
	return must(value, err)
}

func main() {
	settings := api.NewConfiguration()
	settings.Servers = api.ServerConfigurations{{URL: os.Args[1]}}
	client, ctx, some := api.NewAPIClient(settings), context.Background(), api.PtrInt32

	divisor := []api.DivisorTerm{{Place: "inf", Multiplicity: 10}, {Place: "[0,0]", Multiplicity: 5}}
	for _, spec := range []api.CodeSpec{
		{AgSpec: &api.AgSpec{Family: "ag", Field: 16, Equation: "y^4 + y = x^5", Divisor: divisor}},
		{AlternantSpec: &api.AlternantSpec{Family: "alternant", Field: 16, GrsK: 12, N: some(16)}},
		{BchSpec: &api.BchSpec{Family: "bch", Field: 16, T: some(2)}},
		{CabSpec: &api.CabSpec{Family: "cab", Field: 7, Equation: "y^2 = x^3 + 3", K: some(4)}},
		{GoppaSpec: &api.GoppaSpec{Family: "goppa", Field: 16, Polynomial: "x^2 + x + z^3"}},
		{GrsSpec: &api.GrsSpec{Family: "grs", Field: 256, N: some(255), K: 223}},
		{HermitianSpec: &api.HermitianSpec{Family: "hermitian", Q: 2, M: some(4)}},
		{HermitianSpec: &api.HermitianSpec{
			Family: "hermitian", Q: 4, M: some(20), Dual: api.PtrBool(true), Subfield: some(4)}},
		{NormTraceSpec: &api.NormTraceSpec{Family: "norm_trace", Q: 2, R: 3, M: some(20)}},
		{ReedSolomonSpec: &api.ReedSolomonSpec{
			Family: "reed_solomon", Field: 256, N: 26, K: 16, FirstRoot: some(0)}},
	} {
		fmt.Println("created", reply(client.CodesAPI.CreateCode(ctx).CodeSpec(spec).Execute()).Id)
	}

	code, algorithm := "hermitian-q2-m3", api.ALGORITHMCHOICE_UNIQUE
	encode := client.CodingAPI.Encode(ctx, code)
	word := reply(encode.EncodeRequest(api.EncodeRequest{Message: []int32{1, 2, 3}}).Execute()).Codeword
	fmt.Println("encoded", word)
	word[1] ^= 2
	request := api.DecodeRequest{Received: word, Algorithm: &algorithm}
	found := reply(client.CodingAPI.Decode(ctx, code).DecodeRequest(request).Execute()).Candidates[0]
	fmt.Println("decoded", found.Message, found.ErrorPositions)

	encodeRaw := client.RawAPI.EncodeRaw(ctx, code).Method(api.METHODCHOICE_AUTO)
	words := reply(encodeRaw.Body(must(os.Open(os.Args[2]))).Execute())
	length := must(words.Stat()).Size()
	decodeRaw := client.RawAPI.DecodeRaw(ctx, code).Erasures("0,1").Algorithm(algorithm)
	fmt.Println("raw", length, must(io.ReadAll(reply(decodeRaw.Body(words).Execute()))))

	trials := api.SimulateRequest{Errors: []int32{2}, Trials: 20}
	run := reply(client.CodingAPI.Simulate(ctx, code).SimulateRequest(trials).Execute())
	fmt.Println("simulated", run.Results[0].Successes)

	_, response, err := encode.EncodeRequest(api.EncodeRequest{Message: []int32{1}}).Execute()
	var refusal *api.GenericOpenAPIError
	if errors.As(err, &refusal) {
		problem := refusal.Model().(api.Problem)
		fmt.Println("refused", response.StatusCode, problem.Code, problem.GetPointer())
	}
}
