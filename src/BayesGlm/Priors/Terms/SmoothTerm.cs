using BayesGlm.Formulas;

namespace BayesGlm.Priors.Terms;

/// <summary>
/// The prior of a smooth's bending columns. A coefficient has the precision Σ weight / σ², with one σ for each penalty.
/// A fit estimates those by REML and a sampler draws them. Until then a climb sees each at its natural unit.
/// </summary>
/// <param name="smooth">The smooth.</param>
/// <param name="unit">The natural unit of the predictor.</param>
internal sealed class SmoothTerm(EncodedSmooth smooth, double unit) : MixtureTerm(PriorOf(smooth, unit))
{
    /// <summary>The least standard deviation that a climb sees, in natural units.</summary>
    private const double Narrowest = 0.01;

    public override EncodedSmooth Smooth => smooth;

    /// <summary>Uneven knots give vast weights, which would swamp the data and flatten all but the tail.</summary>
    public override Action<Evaluation> Bind(TermContext context)
    {
        PenaltyRow Widened(Entry own) => PenaltyRow.Of(own.Index, 0, Math.Max(1 / own.Value, Narrowest * unit));
        return new NormalTerm(Array.ConvertAll(Confined, row => Widened(row.Coefficients[0]))).Bind(context);
    }

    private static ScaledNormal PriorOf(EncodedSmooth smooth, double unit)
    {
        double[][] weights = smooth.Weights;
        double[] totals = Vectors.Combine(weights, weights.Select(_ => 1.0), weights[0].Length);
        Array.ForEach(weights, own => TensorPrimitives.Divide<double>(own, totals, own));
        string NameOf(Formulas.Smooths.SmoothMargin margin) =>
            weights.Length == 1 ? $"(SD of {smooth.Name})" : $"(SD of {smooth.Name} along {margin.Name})";
        return new(
            [.. smooth.Penalised.Zip(totals, (j, total) => PenaltyRow.Of(j, 0, unit / Math.Sqrt(total)))],
            new Roughness(weights, unit, Array.ConvertAll(smooth.Basis.Margins, NameOf)));
    }

    /// <summary>Each σ has the default prior of a spread.</summary>
    /// <param name="shares">For each penalty, its share in each miss's precision when every σ is at the unit.</param>
    /// <param name="unit">That unit.</param>
    /// <param name="names">The name of each σ.</param>
    private sealed class Roughness(double[][] shares, double unit, string[] names) : ScaleLaw
    {
        private static readonly Spread InUnits = Spread.Default(1);

        public override int Size => names.Length;

        public override string[] Names => names;

        public override double Evaluate(ReadOnlySpan<double> parameters, Span<double> logPrecisions)
        {
            double density = 0;
            foreach (double parameter in parameters)
            {
                var chart = SpreadChart.At(parameter);
                density += InUnits.OfLog(chart.Log).Value + Math.Log(chart.Speed);
            }

            WritePrecisions(parameters, logPrecisions);
            TensorPrimitives.Log(logPrecisions, logPrecisions);
            return density;
        }

        public override void Differentiate(
            ReadOnlySpan<double> parameters, ReadOnlySpan<double> slopes, Span<double> gradient)
        {
            Span<double> ofPrecisions = stackalloc double[slopes.Length];
            WritePrecisions(parameters, ofPrecisions);
            TensorPrimitives.Divide(slopes, ofPrecisions, ofPrecisions);
            for (int k = 0; k < Size; k++)
            {
                var chart = SpreadChart.At(parameters[k]);
                double throughPrecisions = -2 * Math.Exp(-2 * chart.Log) * Vectors.Dot(shares[k], ofPrecisions);
                gradient[k] = chart.Slope(throughPrecisions + InUnits.OfLog(chart.Log).Slope);
            }
        }

        public override void Report(ReadOnlySpan<double> parameters, Span<double> values)
        {
            for (int k = 0; k < Size; k++)
            {
                values[k] = unit * Math.Exp(SpreadChart.At(parameters[k]).Log);
            }
        }

        public override void Draw(RandomStream random, Span<double> parameters)
        {
            foreach (ref double parameter in parameters)
            {
                double log = Math.Log(InUnits.Draw(random));
                parameter = RisingRoot.Find(value => SpreadChart.At(value).Log - log, Math.Max(log, -2), step: 1);
            }
        }

        public override double LogDensity(ReadOnlySpan<double> values) =>
            values.ToArray().Sum(value => InUnits.LogDensity(value / unit));

        private void WritePrecisions(ReadOnlySpan<double> parameters, Span<double> precisions)
        {
            precisions.Clear();
            for (int k = 0; k < Size; k++)
            {
                Vectors.AddScaled(precisions, Math.Exp(-2 * SpreadChart.At(parameters[k]).Log), shares[k]);
            }
        }
    }
}
