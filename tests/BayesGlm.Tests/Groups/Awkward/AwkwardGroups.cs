using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Groups.Awkward;

/// <summary>A block of correlated effects: its grouping column, and its columns, "1" being the intercept.</summary>
internal sealed record Term(string Factor, params string[] Columns)
{
    public override string ToString() => $"({(Columns[0] == "1" ? "" : "0 + ")}{string.Join(" + ", Columns)} | {Factor})";
}

/// <summary>
/// A seeded model with group effects, of the kinds that trouble a fit: few and tiny groups, variances that are 0 or huge,
/// correlations of 1, and groups without events.
/// </summary>
internal sealed class AwkwardGroups
{
    private static readonly string[] Kinds = ["ml", "ml", "reml", "reml", "logit", "logit", "probit", "cloglog", "poisson", "poisson", "negbin", "gamma"];

    private static readonly Term[][] Structures =
    [
        [new("g", "1")],
        [new("g", "1")],
        [new("g", "1", "x")],
        [new("g", "1", "x")],
        [new("g", "1"), new("g", "x")],
        [new("g", "x")],
        [new("g", "1"), new("inner", "1")],
        [new("g", "1"), new("h", "1")],
        [new("g", "1", "x"), new("h", "1")],
        [new("g", "1", "x", "w")],
    ];

    private readonly Random random;

    public AwkwardGroups(int seed)
    {
        random = new(seed);
        (Kind, Terms) = (Pick(Kinds), Pick(Structures));
        int[] groups = GroupsOfRows();
        int crossed = Pick(2, 3, 8);
        Columns = new()
        {
            ["g"] = [.. groups.Select(group => (double)group)],
            ["inner"] = [.. groups.Select(group => (3.0 * group) + random.Next(3))],
            ["h"] = [.. groups.Select(_ => (double)random.Next(crossed))],
            ["x"] = [.. groups.Select(_ => Math.Round(Normal.Sample(random, 0, 1), 3))],
            ["w"] = [.. groups.Select(_ => (double)random.Next(2))],
        };
        double trials = IsBinomial ? Pick(1, 1, 5, 50) : 1, precision = Pick(0.5, 2, 50);
        Columns["trials"] = [.. groups.Select(_ => trials)];
        Columns["y"] = [.. Predictors().Select(eta => Response(eta, (int)trials, precision))];
        if (!HasDispersion && random.Next(4) == 0)
        {
            Columns["y"] = [.. Columns["y"].Zip(groups, (y, group) => group % 2 == 0 ? 0 : y)];
        }
    }

    public string Kind { get; }

    public Term[] Terms { get; }

    public Dictionary<string, double[]> Columns { get; }

    public int Rows => Columns["y"].Length;

    public bool IsNormal => Kind is "ml" or "reml";

    public bool IsBinomial => Kind is "logit" or "probit" or "cloglog";

    public bool HasDispersion => IsNormal || Kind == "gamma";

    public string Formula => $"{(IsBinomial ? "cbind(y, trials - y)" : "y")} ~ x + {string.Join(" + ", Terms.AsEnumerable())}";

    public GlmFit Fit(double xScale = 1, double xShift = 0, double yScale = 1) =>
        Model(xScale, xShift, yScale).Fit(new() { Restricted = Kind == "reml", Threads = 1 });

    /// <summary>The model, with x shifted and scaled, and any response that has units scaled.</summary>
    public Glm Model(double xScale = 1, double xShift = 0, double yScale = 1)
    {
        Family family = Kind switch
        {
            "logit" => Family.Binomial(),
            "probit" => Family.Binomial(Link.Probit),
            "cloglog" => Family.Binomial(Link.CLogLog),
            "poisson" => Family.Poisson(),
            "negbin" => Family.NegativeBinomial(),
            "gamma" => Family.Gamma(Link.Log),
            _ => Family.Normal(),
        };
        Dataset data = Columns.Aggregate(Dataset.Empty, (soFar, column) => soFar.With(column.Key, column.Key switch
        {
            "x" => column.Value.Select(x => xScale * (x + xShift)),
            "y" when HasDispersion => column.Value.Select(y => yScale * y),
            _ => column.Value,
        }));
        return Glm.FromFormula(Formula, data, family);
    }

    public double Mean(double eta) => Kind switch
    {
        "logit" => 1 / (1 + Math.Exp(-eta)),
        "probit" => Normal.CDF(0, 1, eta),
        "cloglog" => 1 - Math.Exp(-Math.Exp(eta)),
        _ => IsNormal ? eta : Math.Exp(eta),
    };

    public double Value(string column, int row) => column == "1" ? 1 : Columns[column][row];

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private int[] GroupsOfRows()
    {
        int least = HasDispersion ? Terms[0].Columns.Length : 0;
        Func<int, int> sizeOf = Pick<Func<int, int>>(
            _ => least + 1, _ => least + 2, _ => random.Next(1, least + 6), group => group == 0 ? 30 : random.Next(1, 3), _ => 8);
        return [.. Enumerable.Range(0, Pick(2, 3, 5, 8, 12, 20)).SelectMany(group => Enumerable.Repeat(group, sizeOf(group)))];
    }

    private double[] Predictors()
    {
        double intercept = Pick(-2, 0, 1);
        double[] eta = [.. Columns["x"].Select(x => intercept + (0.5 * x))];
        foreach (Term term in Terms)
        {
            double[] common = Normal.Samples(random, 0, 1).Take(60).ToArray();
            double correlation = Pick(0, 0, 0.7, 1, -1);
            foreach ((int j, string column) in term.Columns.Index())
            {
                double spread = Pick(0, 0.1, 0.5, 1, 3, IsNormal ? 1000 : 6), share = j == 0 ? 1 : correlation;
                double[] effects = [.. common.Select(z => spread * ((share * z) + Normal.Sample(random, 0, Math.Sqrt(1 - (share * share)))))];
                eta = [.. eta.Select((sum, row) => sum + (Value(column, row) * effects[(int)Columns[term.Factor][row]]))];
            }
        }

        return eta;
    }

    private double Response(double eta, int trials, double precision)
    {
        double mean = Mean(IsNormal ? eta : Math.Clamp(eta, -12, 10));
        return Kind switch
        {
            "poisson" => Poisson.Sample(random, mean),
            "negbin" => Poisson.Sample(random, mean * (Gamma.Sample(random, precision, precision) + 1e-9)),
            "gamma" => (float)(mean * (Gamma.Sample(random, precision, precision) + 1e-9)),
            _ => IsNormal ? Math.Round(Normal.Sample(random, mean, 1), 4) : Binomial.Sample(random, mean, trials),
        };
    }
}
