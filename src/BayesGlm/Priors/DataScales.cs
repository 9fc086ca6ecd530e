using BayesGlm.Families;

namespace BayesGlm.Priors;

/// <summary>The sizes of a model's columns and response, in which a default prior is stated.</summary>
internal sealed class DataScales
{
    private readonly Likelihood likelihood;
    private readonly ModelSpecification model;
    private readonly Execution execution;
    private readonly ResponseMoments moments;

    /// <summary>The dispersion of the responses about their common mean.</summary>
    private readonly double wholeDispersion;

    public DataScales(Likelihood likelihood, Family family, Execution execution)
    {
        (this.likelihood, model, this.execution) = (likelihood, likelihood.Model, execution);
        moments = DataMoments.OfResponses(likelihood, execution);

        MeanFunction function = family.MeanFunction;
        double mean = moments.Response.Mean;
        double deviation = (family.Link == Link.Identity ? moments.LessOffset : moments.Response).Deviation;

        // Under the log link, the offset that gives the same expected total.
        double offset = family.Link.IsMultiplicative ? moments.LogMeanExposure : moments.Offsets[0];

        // Counts have a scale of their own. An amount has whichever units it came in.
        double predictor = function.IsDimensionless && family.Definition.IsForCounts ? 0 : function.Predictor(mean);
        double slope = Math.Abs(function.At(function.Predictor(mean)).Slope);
        Centre = (double.IsFinite(predictor) ? predictor : 0) - offset;
        Unit = function.IsDimensionless ? 1 : FirstUsable(deviation / slope, Math.Abs(predictor));

        VarianceFunction ofMean = family.HasParts ? family.Definition.Variance : family.VarianceFunction;
        double weight = moments.Weight, variance = ofMean.At(mean);
        double typical = ofMean.Shape == VarianceShape.Normal ? deviation : Math.Abs(mean);
        Residual = FirstUsable(typical * Math.Sqrt(weight / variance));
        wholeDispersion = FirstUsable(deviation / variance * deviation);

        // Ordered categories say about as much as a split into two halves.
        double ofRow = family.Definition.IsOrdered ? 2 * slope / Math.Sqrt(weight)
            : family.Definition.IsForCounts ? Math.Sqrt(variance / weight)
            : deviation;
        StandardError = FirstUsable(ofRow / slope, 2 * Unit) / Math.Sqrt(likelihood.ObservationCount);
    }

    /// <summary>The natural unit of the mean's predictor.</summary>
    public double Unit { get; }

    /// <summary>A large but plausible root of the dispersion.</summary>
    public double Residual { get; }

    /// <summary>That of the slope in a standardised column, if no column matters.</summary>
    public double StandardError { get; }

    /// <summary>A plausible value of that predictor, without its offset, for a typical row.</summary>
    private double Centre { get; }

    private Moments[] Columns => field ??= DataMoments.OfColumns(likelihood, execution);

    private Observations Sample => likelihood.Sample.Data;

    /// <summary>That of a coefficient's own predictor. A part's is a log or a logit.</summary>
    /// <remarks>The level of a Tweedie dispersion must also span what the power does to the response's units.</remarks>
    public double UnitOf(int j) => model.PartOf(j) switch
    {
        < 0 => Unit,
        0 when model.Encoding.IsIntercept(j) => Math.Max(
            Math.Abs(model.Family.Distributional!.Compensation(0, double.PositiveInfinity, Sample.Responses)), 1),
        _ => 1,
    };

    /// <summary>
    /// The coefficient at which one standard deviation of its column moves the predictor by a unit. A part's takes two,
    /// or the step between a column's only two values (Gelman and others, 2008), for a rare level has so small a
    /// deviation that its spread could still run to 0.
    /// </summary>
    public double OfCoefficient(int j)
    {
        (double mean, double deviation) = Columns[j % Columns.Length];
        if (model.PartOf(j) >= 0 && deviation > 0)
        {
            double[] values = [.. Sample.Design.ColumnAt(j)!.Distinct().Take(3)];
            deviation = values is [double one, double other] ? Math.Abs(one - other) : 2 * deviation;
        }

        return UnitOf(j) / FirstUsable(deviation, Math.Abs(mean));
    }

    /// <summary>A plausible value of <see cref="AtMeans"/>.</summary>
    public double CentreOf(int intercept)
    {
        int k = model.PartOf(intercept);
        if (k < 0)
        {
            return model.Family.Definition.IsOrdered ? -Centre : Centre;
        }

        FamilyPart part = model.Family.Definition.Parts[k];
        double offset = moments.Offsets[k + 1];
        return (part.DispersionPower == 0 ? part.Usual : Math.Log(wholeDispersion) / part.DispersionPower) - offset;
    }

    /// <summary>An intercept's predictor at the columns' means. A threshold's is itself less the mean's.</summary>
    public IEnumerable<Entry> AtMeans(int intercept)
    {
        (int first, Range own) = model.PlaceOf(Math.Max(model.PartOf(intercept) + 1, intercept / Columns.Length));
        double sign = model.Family.Definition.IsOrdered ? -1 : 1;
        return Enumerable.Range(0, Columns.Length).Take(own)
            .Where(column => first + column != intercept && Columns[column].Mean != 0)
            .Select(column => new Entry(first + column, sign * Columns[column].Mean))
            .Prepend(new(intercept, 1));
    }

    private static double FirstUsable(params double[] sizes) => sizes.FirstOrDefault(double.IsNormal, 1);
}
