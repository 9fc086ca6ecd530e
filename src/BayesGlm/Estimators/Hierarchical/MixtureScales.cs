using BayesGlm.Priors.Terms;

namespace BayesGlm.Estimators.Hierarchical;

/// <summary>The unknown scales of a prior on the coefficients, such as a horseshoe's.</summary>
internal sealed class MixtureScales : IScaleModel
{
    private readonly ScaleLaw law;
    private readonly Entry[][] functions;
    private readonly double[] targets;
    private readonly Coupling[] couplings;

    /// <summary>For each coupling, the guide's elements of the product of its two functions.</summary>
    private readonly Entry[][] elements;

    private readonly int firstValue;

    /// <summary>The root of each miss's precision.</summary>
    private readonly double[] roots;

    private readonly double[] misses, anchorMisses, ofMisses, ofLogs;

    public MixtureScales(ScaledNormal prior, Parameters parameters, GuidePattern pattern, int firstValue)
    {
        (law, this.firstValue) = (prior.Law, firstValue);
        functions = Array.ConvertAll(prior.Rows, row => parameters.ToWorking(row.Coefficients));
        targets = Array.ConvertAll(prior.Rows, row => row.Target);
        couplings = prior.Couplings();
        elements = Array.ConvertAll(couplings, Product);
        int count = functions.Length;
        (roots, misses, anchorMisses) = (new double[count], new double[count], new double[count]);
        (ofMisses, ofLogs) = (new double[count], new double[count]);

        Entry[] Product(Coupling coupling) =>
        [
            .. from left in functions[coupling.Row]
               from right in functions[coupling.Column]
               let place = pattern.PlaceOfCoefficients(left.Index, right.Index)
               where place >= 0
               select new Entry(place, left.Value * right.Value),
        ];
    }

    public double[] Start => new double[law.Size];

    public double Uncertainty => 1;

    [MethodImpl(Lanes.Hot)]
    public double MoveTo(ReadOnlySpan<double> parameters)
    {
        double density = law.Evaluate(parameters, roots);
        Vectors.Scale(roots, 0.5);
        density += Vectors.Sum(roots);
        TensorPrimitives.Exp(roots, roots);
        return density;
    }

    [MethodImpl(Lanes.Kernel)]
    public void AddPrecision(Span<double> precision)
    {
        for (int c = 0; c < couplings.Length; c++)
        {
            double weight = WeightOf(couplings[c]);
            foreach (Entry element in elements[c])
            {
                precision[element.Index] += weight * element.Value;
            }
        }
    }

    [MethodImpl(Lanes.Kernel)]
    public double AddPull(ReadOnlySpan<double> latent, Span<double> gradient)
    {
        WriteMisses(latent, misses);
        double squares = 0;
        foreach (Coupling coupling in couplings)
        {
            double pull = WeightOf(coupling) * misses[coupling.Column];
            squares += pull * misses[coupling.Row];
            foreach (Entry entry in functions[coupling.Row])
            {
                gradient[entry.Index] -= pull * entry.Value;
            }
        }

        return -squares / 2;
    }

    [MethodImpl(Lanes.Kernel)]
    public void Differentiate(ReadOnlySpan<double> parameters, PrecisionSlopes slopes, Span<double> gradient)
    {
        WriteMisses(slopes.Latent, misses);
        WriteMisses(slopes.Anchor, anchorMisses);
        for (int k = 0; k < functions.Length; k++)
        {
            (ofMisses[k], ofLogs[k]) = (Entry.Dot(functions[k], slopes.OfPull), 0.5);
        }

        for (int c = 0; c < couplings.Length; c++)
        {
            (int k, int l, _) = couplings[c];
            double ofWeight = Entry.Dot(elements[c], slopes.OfElements)
                - (misses[k] * misses[l] / 2)
                - (ofMisses[k] * anchorMisses[l]);
            double half = ofWeight * WeightOf(couplings[c]) / 2;
            ofLogs[k] += half;
            ofLogs[l] += half;
        }

        law.Differentiate(parameters, ofLogs, gradient);
    }

    public void Report(ReadOnlySpan<double> parameters, ReadOnlySpan<double> latent, Span<double> values) =>
        law.Report(parameters, values[firstValue..]);

    [MethodImpl(Lanes.Inline)]
    private double WeightOf(Coupling coupling) => coupling.Value * roots[coupling.Row] * roots[coupling.Column];

    [MethodImpl(Lanes.Kernel)]
    private void WriteMisses(ReadOnlySpan<double> latent, double[] room)
    {
        for (int k = 0; k < functions.Length; k++)
        {
            room[k] = Entry.Dot(functions[k], latent) - targets[k];
        }
    }
}
