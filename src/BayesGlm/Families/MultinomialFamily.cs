namespace BayesGlm.Families;

/// <summary>
/// Counts of categories, the first being the baseline. The linear values are their log odds against a common level.
/// </summary>
internal sealed class MultinomialFamily(int categories)
    : CountFamily("multinomial", VarianceFunction.Quadratic(0, 1, -1), Link.Logit), IOutcomes
{
    /// <summary>
    /// More would pass the most coefficients that a model may have, or make each row's curvature too large.
    /// </summary>
    private const int MostCategories = 100;

    public override Link CanonicalLink => Link.Logit;

    public override bool HasTrials => true;

    public override bool HasCategories => true;

    public override int Categories => categories;

    public override int Predictors => categories - 1;

    public override bool TakesOffset => false;

    public override double ReferenceLambda => categories > 0 ? categories / 2.0 : throw new GlmException(
        "The reference λ of a multinomial is half its number of categories: ask the family of a model or a fit.");

    public override string WhyNoDistribution => "the categories of a multinomial have no order";

    public override Mixture? Mixture => Densities.Mixture.Multinomial;

    int IMeans.Count => categories;

    public override void Check(Link link)
    {
        if (link.Kind is not (LinkKind.Logit or LinkKind.Canonical))
        {
            throw GlmException.Of($"The multinomial family takes only the logit link, not the {link} link.");
        }
    }

    public override (FamilyDefinition Settled, string[] Categories) Settle(Response response)
    {
        string[] names = response.Parts switch
        {
            [FactorVariable] => response.LevelsObserved(),
            [Variable numbers] => throw GlmException.Of(
                $"The multinomial response {response.Name} holds numbers.",
                $"Write factor({numbers.Name}) if they are categories, or give cbind() of the counts."),
            _ => Array.ConvertAll(response.Parts, part => part.Name),
        };
        return names.Length is >= 2 and <= MostCategories && names.Distinct().Count() == names.Length
            ? (new MultinomialFamily(names.Length), names)
            : throw GlmException.Of(
                $"The multinomial response {response.Name} needs from 2 to {MostCategories} different categories,",
                $"but it has {Quoted.List(names)}.");
    }

    public override FamilyDefinition? WithCategories(int count) => count >= 2 ? new MultinomialFamily(count) : null;

    public override RowTotals Read(Response response, string[] categories, double[]? weights) =>
        response.Totals(response.Counts(categories, Enumerable.Range(0, categories.Length)), weights);

    public override string[] Prefixes(string[] categories) =>
        [.. categories.Skip(1).Select(category => category + ":")];

    public override string OutcomeName(int outcome, string[] categories) =>
        $"counts of {Quoted.Text(categories[outcome])}";

    public override FamilyDensity Density<T>(MeanFunction link) => new MultinomialDensity<T>(categories);

    public override IMeans MeansThrough(MeanFunction link) => this;

    /// <summary>
    /// The categories' counts are taken as Poisson ones, which have the same deviance, Pearson statistic and scores.
    /// </summary>
    public override (Family Family, RowTotals Responses, double[] Linear)[] Split(
        Family family, RowTotals responses, double[][] linear)
    {
        ToMeans(linear);
        return AsCounts(responses, linear);
    }

    public double[] LevelPredictors(double[] totals, Func<double> commonMean) =>
        [.. totals.Skip(1).Select(total => total > 0 && totals[0] > 0 ? Math.Log(total / totals[0]) : 0)];

    public void MarkEmpty(RowTotals responses, int outcome, Span<bool> isEmpty)
    {
        for (int i = 0; i < isEmpty.Length; i++)
        {
            isEmpty[i] = responses.Totals[outcome][i] == 0;
        }
    }

    public MeanFunction ScaleOf(int mean) => new(Link.Logit, Variance);

    public void ToMeans(Span<double> linear) => Softmax(linear);

    public void ToMeans(double[][] linear)
    {
        double[] p = new double[categories];
        for (int i = 0; i < linear[0].Length; i++)
        {
            Softmax(Row(linear, i, p));
            for (int h = 0; h < p.Length; h++)
            {
                linear[h][i] = p[h];
            }
        }
    }

    /// <summary>The log odds of a category against the baseline.</summary>
    public RowQuantity PredictorOf(int mean, double[][] linear) =>
        new([.. linear[mean].Zip(linear[0], (own, baseline) => own - baseline)], (_, slopes) =>
        {
            for (int k = 0; k < slopes.Length; k++)
            {
                slopes[k] = k + 1 == mean ? 1 : 0;
            }
        });

    /// <summary>The log odds of a category against all the others.</summary>
    public RowQuantity LinkOf(int mean, double[][] linear)
    {
        // The others' shares among themselves are computed from the log odds, since their probabilities may all
        // underflow.
        double[] logits = new double[linear[0].Length];
        double[][] others = new double[logits.Length][];
        for (int i = 0; i < logits.Length; i++)
        {
            others[i] = Row(linear, i, new double[categories]);
            others[i][mean] = double.NegativeInfinity;
            (double peak, double sum) = Softmax(others[i]);
            logits[i] = linear[mean][i] - peak - Math.Log(sum);
        }

        return new(logits, (i, slopes) =>
        {
            for (int k = 0; k < slopes.Length; k++)
            {
                slopes[k] = k + 1 == mean ? 1 : -others[i][k + 1];
            }
        });
    }

    /// <summary>
    /// With g the slopes of log p(h) and d the speeds, slope k is p(h) g(k), and it changes at p(h) (g(k) g·d − p(k)
    /// (d(k) − p·d)).
    /// </summary>
    public bool Differentiate(int mean, double[][] linear, double[] means, double[][]? speeds)
    {
        double[] p = new double[categories], g = new double[Predictors], d = new double[Predictors];
        for (int i = 0; i < means.Length; i++)
        {
            Softmax(Row(linear, i, p));
            means[i] = p[mean];

            // As a sum, 1 − p(h) keeps its digits.
            double complement = Vectors.Sum(p.AsSpan(0, mean)) + Vectors.Sum(p.AsSpan(mean + 1));
            for (int k = 0; k < g.Length; k++)
            {
                g[k] = k + 1 == mean ? complement : -p[k + 1];
                d[k] = speeds?[k][i] ?? 0;
            }

            double own = Vectors.Dot(g, d), common = Vectors.Dot(d, p.AsSpan(1));
            for (int k = 0; k < g.Length; k++)
            {
                linear[k + 1][i] = p[mean] * g[k];
                speeds?[k][i] = p[mean] * ((g[k] * own) - (p[k + 1] * (d[k] - common)));
            }
        }

        return Array.TrueForAll(means, probability => probability is 0 or 1);
    }

    private static double[] Row(double[][] linear, int row, double[] room)
    {
        for (int h = 0; h < room.Length; h++)
        {
            room[h] = linear[h][row];
        }

        return room;
    }

    /// <summary>Replaces log odds by probabilities. The odds added up to the sum times exp(peak).</summary>
    private static (double Peak, double Sum) Softmax(Span<double> values)
    {
        double peak = TensorPrimitives.Max(values), sum = 0;
        foreach (ref double value in values)
        {
            // An infinite peak takes all.
            value = value == peak ? 1 : Math.Exp(value - peak);
            sum += value;
        }

        Vectors.Scale(values, 1 / sum);
        return (peak, sum);
    }
}
