using BayesGlm.Tests.Fitting.Awkward;
using MathNet.Numerics.Distributions;

namespace BayesGlm.Tests.Fitting.Maxima;

/// <summary>A seeded small data set with outliers, a model whose objective need not be concave, and that objective in plain code.</summary>
internal sealed class OutlierSet
{
    private static readonly (string Family, string Link, bool IsJeffreys)[] Kinds =
    [
        ("binomial", "logit", true),
        ("binomial", "logit", true),
        ("binomial", "logit", true),
        ("binomial", "probit", true),
        ("binomial", "cloglog", true),
        ("binomial", "cauchit", true),
        ("poisson", "log", true),
        ("multinomial", "logit", true),
        ("binomial", "cauchit", false),
        ("normal", "log", false),
        ("gamma", "identity", false),
        ("inverse-gaussian", "log", false),
    ];

    private readonly Random random;
    private readonly string family, linkName;
    private readonly bool isJeffreys;
    private readonly PlainLink link;
    private readonly int trials;

    /// <summary>The rows of the design, each starting with a 1.</summary>
    private readonly double[][] rows;

    /// <summary>For each row its response, or its count in each category.</summary>
    private readonly double[][] responses;

    /// <summary>A set with one to three outliers, or else with a quarter of its rows out.</summary>
    public OutlierSet(int seed, bool isContaminated = false)
    {
        random = new(seed);
        (family, linkName, isJeffreys) = Kinds[seed % Kinds.Length];
        link = PlainLink.Named(linkName);
        trials = Pick(1, 1, 6);
        int columns = family == "multinomial" ? Pick(2, 2, 3) : Pick(2, 2, 3, 4), count = columns + Pick(6, 10, 20, 40);
        rows = [.. Enumerable.Range(0, count).Select(_ => DrawRow(columns))];
        double[][] truth = [.. Enumerable.Range(0, 2).Select(_ => rows[0].Select(_ => Normal.Sample(random, 0, 1.2)).ToArray())];

        // An outlier follows the model or, having been recorded wrongly, keeps the response of an ordinary row.
        bool followsModel = family is "binomial" or "multinomial" && random.Next(3) > 0;
        responses = Array.ConvertAll(rows, row => DrawResponse(row, truth));
        for (int i = (isContaminated ? count / 4 : Pick(1, 1, 2, 3)) - 1; i >= 0; i--)
        {
            rows[i][random.Next(1, columns)] = Pick(-1, 1, 1) * Math.Round(Pick(5, 15, 50, 300) * (1 + random.NextDouble()), 1);
            responses[i] = followsModel ? DrawResponse(rows[i], truth) : responses[i];
        }

        if (!isJeffreys && family != "binomial")
        {
            responses[^1][0] *= Pick(1, 0.02, 20);
        }
    }

    public int Size => rows[0].Length * (family == "multinomial" ? 2 : 1);

    public Glm Model()
    {
        Dataset data = Dataset.Empty;
        string[] predictors = [.. Enumerable.Range(1, rows[0].Length - 1).Select(j => $"x{j}")], counts = [.. responses[0].Select((_, h) => $"y{h}")];
        data = predictors.Index().Aggregate(data, (table, column) => table.With(column.Item, Array.ConvertAll(rows, row => row[column.Index + 1])));
        data = counts.Index().Aggregate(data, (table, column) => table.With(column.Item, Array.ConvertAll(responses, row => row[column.Index])));
        string left = counts.Length == 1 ? "y0" : $"cbind({string.Join(", ", counts)})";
        return Glm.FromFormula($"{left} ~ {string.Join(" + ", predictors)}", data, Catalogue.FamilyNamed(family, linkName)).WithPrior(isJeffreys ? Prior.Jeffreys : null);
    }

    /// <summary>The log-likelihood at unit dispersion, plus half the log-determinant of the information under Jeffreys' prior.</summary>
    public double Objective(double[] coefficients)
    {
        var information = new double[Size, Size];
        double value = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            value += family == "multinomial" ? AddCategories(i, coefficients, information) : AddRow(i, coefficients, information);
        }

        value += isJeffreys ? LogDeterminant(information) / 2 : 0;
        return double.IsFinite(value) ? value : double.NegativeInfinity;
    }

    /// <summary>Slopes of any size from the very small, which suit an outlier, to the very large.</summary>
    public double[] RandomStart()
    {
        double[] start = [.. Enumerable.Range(0, Size).Select(j => Normal.Sample(random, 0, j % rows[0].Length == 0 ? 1 : Pick(0.003, 0.03, 0.3, 1, 4)))];
        start[0] += linkName == "identity" ? 2 * rows.Max(row => Math.Abs(Dot(row, start, 0))) : 0;
        return start;
    }

    public override string ToString() => $"{family} {linkName}{(isJeffreys ? ", Jeffreys" : "")}, {rows.Length} by {rows[0].Length}, {trials} trials";

    private static double Dot(double[] row, double[] coefficients, int first)
    {
        double sum = 0;
        for (int j = 0; j < row.Length; j++)
        {
            sum += row[j] * coefficients[first + j];
        }

        return sum;
    }

    private static double TimesLog(double count, double probability) => count == 0 ? 0 : count * Math.Log(probability);

    private static void AddOuter(double[,] information, double[] row, double weight, int k = 0, int l = 0)
    {
        for (int a = 0; a < row.Length; a++)
        {
            for (int b = 0; b < row.Length; b++)
            {
                information[(k * row.Length) + a, (l * row.Length) + b] += weight * row[a] * row[b];
            }
        }
    }

    /// <summary>By elimination. A pivot that is lost to rounding gives NaN.</summary>
    private static double LogDeterminant(double[,] matrix)
    {
        int size = matrix.GetLength(0);
        double[] diagonal = [.. Enumerable.Range(0, size).Select(j => matrix[j, j])];
        double sum = 0;
        for (int j = 0; j < size; j++)
        {
            sum += matrix[j, j] > 1e-9 * diagonal[j] ? Math.Log(matrix[j, j]) : double.NaN;
            for (int a = j + 1; a < size; a++)
            {
                for (int b = j + 1; b < size; b++)
                {
                    matrix[a, b] -= matrix[a, j] * matrix[j, b] / matrix[j, j];
                }
            }
        }

        return sum;
    }

    private double AddRow(int i, double[] coefficients, double[,] information)
    {
        (double mean, double complement, double slope) = link.At(Dot(rows[i], coefficients, 0));
        double y = responses[i][0];
        if (isJeffreys && slope != 0)
        {
            double weight = family == "binomial" ? trials * (slope / mean) * (slope / complement) : mean;
            AddOuter(information, rows[i], double.IsFinite(weight) ? weight : 0);
        }

        return family switch
        {
            "binomial" => TimesLog(y, mean) + TimesLog(trials - y, complement),
            "poisson" => TimesLog(y, mean) - mean,
            "normal" => -(y - mean) * (y - mean) / 2,
            "gamma" => (-y / mean) - Math.Log(mean),
            _ => (1 / mean) - (y / (2 * mean * mean)),
        };
    }

    private double AddCategories(int i, double[] coefficients, double[,] information)
    {
        double[] p = Probabilities(Dot(rows[i], coefficients, 0), Dot(rows[i], coefficients, rows[i].Length));
        AddOuter(information, rows[i], trials * p[1] * (p[0] + p[2]), 0, 0);
        AddOuter(information, rows[i], trials * p[2] * (p[0] + p[1]), 1, 1);
        AddOuter(information, rows[i], -trials * p[1] * p[2], 0, 1);
        AddOuter(information, rows[i], -trials * p[1] * p[2], 1, 0);
        return TimesLog(responses[i][0], p[0]) + TimesLog(responses[i][1], p[1]) + TimesLog(responses[i][2], p[2]);
    }

    private static double[] Probabilities(double second, double third)
    {
        double largest = Math.Max(0, Math.Max(second, third));
        double[] odds = [Math.Exp(-largest), Math.Exp(second - largest), Math.Exp(third - largest)];
        double total = odds[0] + odds[1] + odds[2];
        return [odds[0] / total, odds[1] / total, odds[2] / total];
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private double[] DrawRow(int columns) =>
        [1, .. Enumerable.Range(1, columns - 1).Select(j => j == 3 ? random.Next(2) : Math.Round(Normal.Sample(random, 0, 1), 2))];

    private double[] DrawResponse(double[] row, double[][] truth)
    {
        double eta = Dot(row, truth[0], 0), mean = Math.Exp(eta / 2);
        switch (family)
        {
            case "binomial":
                int successes = Binomial.Sample(random, 1 / (1 + Math.Exp(-eta)), trials);
                return [successes, trials - successes];
            case "multinomial":
                return [.. Multinomial.Sample(random, Probabilities(eta, Dot(row, truth[1], 0)), trials).Select(count => (double)count)];
            case "poisson":
                return [Poisson.Sample(random, mean)];
            default:
                return [mean * Gamma.Sample(random, 3, 3)];
        }
    }
}
