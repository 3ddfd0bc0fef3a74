using static System.FormattableString;
using static EpiLang.Tests.Project.Trials.Compartment;

namespace EpiLang.Tests.Project.Trials;

/// <summary>
/// Makes models in which strata, schedules, periodic rates, caps, guards and events meet. Each flow takes one of
/// several forms, and the numbers in it are drawn too.
/// </summary>
internal sealed class ModelGenerator(int seed, int maxGroups, int groupSize)
{
    private readonly Random random = new(seed);
    private int groups;

    private double Population => groups * groupSize;

    public GeneratedModel Generate()
    {
        groups = random.Next(1, maxGroups + 1);
        GeneratedFlow[] flows =
        [
            new(S, I, Infection() * Forcing() * Caution()),
            new(I, H, Admission()),
            new(S, R, Vaccination()),
            new(I, R, PerPerson(I, Between(0.1, 0.4))),
            new(H, R, PerPerson(H, Between(0.1, 0.5))),
            new(R, S, PerPerson(R, Between(0.02, 0.2)) * Forcing()),
        ];
        return new GeneratedModel(groups, groupSize, flows, ChooseCampaign());
    }

    private static Formula PerPerson(Compartment source, double rate) =>
        new(Invariant($"{rate} * {source}[g]"), (now, g) => rate * now[source, g]);

    /// <summary>Mixing within the group and with everyone, or an incidence that is not linear.</summary>
    private Formula Infection()
    {
        double beta = Between(0.6, 1.6);
        return OneOf(
            new Formula(Invariant($"{beta} * S[g] * (I[g] / {groupSize} + g * sum(I) / {Population}) / 2"), (now, g) =>
                beta * now[S, g] * (now[I, g] / groupSize + (g + 1) * now.Total(I) / Population) / 2
            ),
            new Formula(Invariant($"if I[g] > 0 then {beta} * S[g] * (I[g] / {groupSize})^0.8 else 0"), (now, g) =>
                now[I, g] > 0 ? beta * now[S, g] * Math.Pow(now[I, g] / groupSize, 0.8) : 0
            )
        );
    }

    /// <summary>A factor that depends on time alone. It jumps only at whole times.</summary>
    private Formula Forcing()
    {
        double period = Between(0.3, 6);
        double low = Between(0, 0.6);
        int day = random.Next(2, 8);
        double Wave(Census now) => Math.Sin(2 * Math.PI * now.Time / period);
        string wave = Invariant($"sin(2 * pi * t / {period})");

        return OneOf(
            new Formula("1", (_, _) => 1),
            new Formula($"1 + {wave}", (now, _) => 1 + Wave(now)),
            new Formula($"if {wave} > 0 then 2 * {wave}^1.5 else 0", (now, _) =>
                2 * Math.Pow(Math.Max(0, Wave(now)), 1.5)
            ),
            new Formula(Invariant($"steps(t, 0: 1, {day}: {low}, {day + 3}: 1)"), (now, _) =>
                now.Time >= day && now.Time < day + 3 ? low : 1
            ),
            new Formula(Invariant($"ramp(t, {day}: 1, {day + 2}: {low})"), (now, _) =>
                double.Lerp(1, low, Math.Clamp((now.Time - day) / 2, 0, 1))
            ),
            new Formula(Invariant($"if mod(t, 7) < 5 then 1 else {low}"), (now, _) => now.Time % 7 < 5 ? 1 : low)
        );
    }

    /// <summary>People meet less while many are ill, which can hold the number of the ill at a threshold.</summary>
    private Formula Caution()
    {
        double level = LevelBetween(0.08, 0.25, of: groupSize);
        double factor = Between(0, 0.4);
        return OneOf(
            new Formula("1", (_, _) => 1),
            new Formula(Invariant($"if I[g] > {level} then {factor} else 1"), (now, g) =>
                now[I, g] > level ? factor : 1
            ),
            new Formula(Invariant($"if sum(I) > {groups} * {level} then {factor} else 1"), (now, _) =>
                now.Total(I) > groups * level ? factor : 1
            )
        );
    }

    private Formula Admission()
    {
        double rate = Between(0.1, 0.4);
        double beds = Math.Ceiling(Between(0.02, 0.08) * groupSize);
        var demand = PerPerson(I, rate);
        return OneOf(
            demand,
            new Formula(Invariant($"if H[g] < {beds} then {demand.Text} else 0"), (now, g) =>
                now[H, g] < beds ? demand.ValueAt(now, g) : 0
            ),
            new Formula(Invariant($"if sum(H) >= {groups * beds} then 0 else {demand.Text}"), (now, g) =>
                now.Total(H) >= groups * beds ? 0 : demand.ValueAt(now, g)
            ),
            new Formula(Invariant($"min({demand.Text}, 5 * max(0, {beds} - H[g]))"), (now, g) =>
                Math.Min(demand.ValueAt(now, g), 5 * Math.Max(0, beds - now[H, g]))
            )
        );
    }

    private Formula Vaccination()
    {
        double doses = Math.Round(Between(0.03, 0.15) * groupSize, 2);
        double level = LevelBetween(0.06, 0.2, of: groupSize);
        return OneOf(
            PerPerson(S, Between(0.01, 0.05)),
            new Formula(Invariant($"if S[g] > 0 then {doses} else 0"), (now, g) => now[S, g] > 0 ? doses : 0),
            new Formula(Invariant($"if S[g] + I[g] > 0 then {doses} * S[g] / (S[g] + I[g]) else 0"), (now, g) =>
                now[S, g] > 0 ? doses * now[S, g] / (now[S, g] + now[I, g]) : 0
            ),
            new Formula(
                Invariant($"if I[g] > {level} then S[g] * sqrt((I[g] - {level}) / {groupSize}) else 0"),
                (now, g) => now[S, g] * Math.Sqrt(Math.Max(0, now[I, g] - level) / groupSize)
            )
        );
    }

    private Campaign ChooseCampaign()
    {
        // No whole count times this share is a half, so rounding has no ties.
        double share = Between(0.1, 0.5) + 0.0009765625;
        int day = random.Next(1, 6);
        double level = LevelBetween(0.07, 0.3, of: Population) + groups;
        return OneOf(
            new Campaign($"at {day}", share, Times: [day]),
            new Campaign($"every 3 from {day} to {day + 6}", share, Times: [day, day + 3, day + 6]),
            new Campaign(Invariant($"when sum(I) >= {level}"), share, Times: [], level)
        );
    }

    private double Between(double low, double high) => Math.Round(double.Lerp(low, high, random.NextDouble()), 2);

    /// <summary>A threshold that lies between two whole counts, and that no other is likely to share.</summary>
    private double LevelBetween(double lowShare, double highShare, double of) =>
        Math.Floor(Between(lowShare, highShare) * of) + Between(0.1, 0.9);

    private T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
