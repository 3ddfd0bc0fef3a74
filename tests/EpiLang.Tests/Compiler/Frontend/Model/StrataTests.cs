using CsCheck;

namespace EpiLang.Tests.Compiler.Frontend.Model;

public class StrataTests
{
    [Theory]
    [InlineData("dimension age = [\"0\", \"1\", \"5\"]; compartment S[age]; output one = S[1]")]
    [InlineData(
        "dimension g = [x, y]; dimension h = [y, x]; compartment S[g]; output same = sum(i in g, sum(j in h where i == j, S[i]))"
    )]
    public void A_position_that_would_pass_for_a_label_is_refused(string model) =>
        Fails("EPI0214", () => EpiModel.Parse(model));

    private const string TwoGroups = """
        dimension age = [child, adult]
        parameter C[age, age] = [[10, 4], [1, 5]], size[age] = [1000, 4000]
        compartment S[a in age] = size[a] - I[a], I[age] = [0, 40]
        output force[a in age] = 0.1 * sum(b in age, C[a, b] * I[b] / size[b])
        flow infection[a in age]: S[a] -> I[a] @ force[a] * S[a]

        """;

    [Fact]
    public void A_row_of_the_contact_matrix_is_the_person()
    {
        var result = Run(TwoGroups, new() { To = 0 });
        Assert.Equal(
            ["t", "S[child]", "S[adult]", "I[child]", "I[adult]", "force[child]", "force[adult]"],
            result.Columns
        );
        Close([0.004, 0.005], [result.Last("force[child]"), result.Last("force[adult]")], 1e-15);
    }

    [Fact]
    public void An_empty_group_is_named() =>
        Fails(
            "EPI0401",
            () =>
                Run(
                    "dimension g = [full, empty]\ncompartment S[g] = [9, 0], I[g] = [1, 0]\nflow f[a in g]: S[a] -> I[a] @ S[a] * I[a] / (S[a] + I[a])"
                ),
            "f[empty]",
            "if N > 0"
        );

    [Fact]
    public void Options_and_events_pick_strata()
    {
        var result = Run(
            TwoGroups
                + "compartment V[age]\nat 0: move S[a] / 2 from S[a in age where a == adult] to V[a]\nat 0: C[child, age] = 0",
            new()
            {
                To = 1,
                Set = { ["I[child]"] = 5 },
                Columns = ["S[child]", "V", "sum(I)", "incidence(infection[child], 1)"],
            }
        );
        Assert.Equal(
            ["t", "S[child]", "V[child]", "V[adult]", "sum(I)", "incidence(infection[child],1)"],
            result.Columns
        );
        Assert.Equal(
            [995, 0, 1980, 0],
            [result.Last("S[child]"), result.Last("V[child]"), result.Last("V[adult]"), result.Last(result.Columns[^1])]
        );
    }

    [Fact]
    public void A_sweep_may_change_a_dimension()
    {
        var swept = Example("stages")
            .Run(
                new()
                {
                    Vary = { ["n"] = [1, 3, 40] },
                    Columns = ["R"],
                    Table = Table.Final,
                }
            );
        Assert.Equal(
            swept["n"].Select(n => Example("stages").Run(new() { Set = { ["n"] = n } }).Last("R")),
            swept["R"]
        );
        Fails("EPI0501", () => Example("stages").Run(new() { Vary = { ["n"] = [1, 3] } }), "different strata");
    }

    [Theory]
    [InlineData(Method.Rk4, 1e-10)]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Stiff, 1e-7)]
    public void Regions_match_Boost_Odeint(Method method, double tolerance) =>
        Close(
            2753814.5596,
            Example("regions")
                .Run(
                    new()
                    {
                        Method = method,
                        Dt = 0.05,
                        Table = Table.Final,
                        Columns = ["removed"],
                        Set = { ["P"] = 20 },
                    }
                )
                .Last("removed"),
            tolerance
        );

    [Fact]
    public void Two_hundred_regions_match_too() =>
        Close(
            27538040.988,
            Example("regions")
                .Run(
                    new()
                    {
                        Method = Method.Rk4,
                        Dt = 0.05,
                        Table = Table.Final,
                        Columns = ["removed"],
                        Set = { ["P"] = 200 },
                    }
                )
                .Last("removed"),
            1e-10
        );

    [Fact]
    public void A_size_past_the_limit_is_refused() =>
        Fails("EPI0217", () => Example("regions").Run(new() { Set = { ["P"] = 1e6 } }), "2,000,000");

    [DataFact]
    public void France_by_age()
    {
        var model = EpiModel.Parse(
            """
            dimension age = read("population.csv", "age")
            parameter population[age] = read("population.csv", "France"), C[age, age] = read("france_all.csv")
            compartment S[a in age] = 0.9999 * population[a], E[age], I[a in age] = 0.0001 * population[a], R[age]
            infected E, I
            flow [a in age]: S[a] -> E[a] @ 0.03 * S[a] * sum(b in age, C[a, b] * I[b] / population[b])
            flow [a in age]: E[a] -> I[a] @ 0.25 * E[a]
            flow [a in age]: I[a] -> R[a] @ 0.2 * I[a]
            output all = sum(R) / sum(population), oldest = R["75+"] / population["75+"]
            """,
            PublicData.Path("contacts/france.epi")
        );
        var result = model.Run(new() { To = 365 });
        Close(
            [2.313942654, 0.7736240189, 0.5568383005],
            [model.Analyze().R0.Value, result.Last("all"), result.Last("oldest")],
            1e-8
        );
    }

    [Fact]
    public void An_indexed_model_equals_its_hand_expanded_twin() =>
        Gen.Select(
                Gen.Int[1, 3],
                Gen.Int[2, 19],
                Gen.Int[0, 2],
                RandomModels.Rate,
                Gen.OneOf(Method.Rk4, Method.ImplicitEuler, Method.Auto, Method.Stiff)
            )
            .ForSeeded(16, each =>
            {
                var (places, ages, first, rate, method) = each;
                int last = first + ages - 1;
                string head = FormattableString.Invariant($"parameter k = {rate}\nsimulate to = 3\n");
                string indexed = $"""
                    dimension place = 1..{places}; dimension age = {first}..{last}
                    compartment S[p in place, a in age] = 10 + p * a, I[p in place, a in age] = p, D
                    flow [p in place, a in age]: S[p, a] -> I[p, a] @ k * S[p, a] * sum(b in age where b != a, I[p, b] / (1 + abs(a - b))) / sum(S + I)
                    flow [p in place, a in age where a < {last}]: S[p, a] -> S[p, a + 1] @ S[p, a] / 7
                    flow [p in place, a in age]: I[p, a] -> I[mod(p, {places}) + 1, a] @ I[p, a] * (if a > {first} then I[p, a - 1] / 100 else 0.5)
                    flow [p in place, a in age]: I[p, a] -> D @ (if t > a / 4 then 0.3 else 0.1) * min(I[p, a], 2)
                    """;
                var cells = (
                    from p in Enumerable.Range(1, places)
                    from a in Enumerable.Range(first, ages)
                    select (p, a)
                ).ToList();
                string twin =
                    $"compartment D\nlet N = {string.Join(" + ", cells.Select(c => $"S{c.p}_{c.a} + I{c.p}_{c.a}"))}\n"
                    + string.Concat(
                        cells.Select(c =>
                            $"""
                                compartment S{c.p}_{c.a} = {10 + c.p * c.a}, I{c.p}_{c.a} = {c.p}
                                flow S{c.p}_{c.a} -> I{c.p}_{c.a} @ k * S{c.p}_{c.a} * ({string.Join(
                                    " + ",
                                    Enumerable.Range(first, ages).Where(b => b != c.a).Select(b =>
                                        $"I{c.p}_{b} / {1 + Math.Abs(c.a - b)}"
                                    )
                                )}) / N
                                {(c.a < last ? $"flow S{c.p}_{c.a} -> S{c.p}_{c.a + 1} @ S{c.p}_{c.a} / 7" : "")}
                                flow I{c.p}_{c.a} -> I{c.p % places + 1}_{c.a} @ I{c.p}_{c.a} * {(
                                    c.a > first ? $"I{c.p}_{c.a - 1} / 100" : "0.5"
                                )}
                                flow I{c.p}_{c.a} -> D @ (if t > {c.a} / 4 then 0.3 else 0.1) * min(I{c.p}_{c.a}, 2)

                                """
                        )
                    );
                var (loops, scalars) = (
                    Run(head + indexed, new() { Method = method, Table = Table.Final }),
                    Run(head + twin, new() { Method = method, Table = Table.Final })
                );
                Assert.All(loops.Columns, column =>
                    Close(
                        scalars.Last(column.Replace("[", "").Replace(",", "_").Replace("]", "")),
                        loops.Last(column),
                        method is Method.Rk4 or Method.ImplicitEuler ? 1e-11 : 1e-6
                    )
                );
            });

    [Theory]
    [InlineData(Method.Gillespie)]
    [InlineData(Method.TauLeap)]
    [InlineData(Method.Binomial)]
    public void Many_stochastic_strata_have_the_mean_of_their_linear_ODE(Method method)
    {
        const string model = """
            dimension d = 1..80
            compartment X[a in d] = a, Y[d]
            let pull[a in d] = sum(b in d where b <= a, X[b]) / 1000
            flow [a in d where a > 1]: X[a] -> X[a - 1] @ 0.5 * X[a]
            flow [a in d]: X[a] -> @ 0.2 * X[a]
            flow [a in d]: -> Y[a] @ pull[a]
            simulate to = 2
            """;
        double[] totals = Run(
            model,
            new()
            {
                Method = method,
                Dt = 0.01,
                Runs = method == Method.Gillespie ? 20 : 200,
                Seed = 1,
                Table = Table.Final,
                Columns = ["sum(Y)"],
            }
        )["sum(Y)"];
        Close(
            Run(model, new() { Columns = ["sum(Y)"] }).Last("sum(Y)"),
            totals.Average(),
            0,
            3.5 * 12.5 / Math.Sqrt(totals.Length)
        );
    }
}
