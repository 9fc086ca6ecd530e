using BayesGlm.Priors.Terms;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Priors;

/// <summary>A normal prior: a common one or a joint one, and then exceptions by name.</summary>
internal sealed class NormalPrior : Prior
{
    private readonly Setting? common;
    private readonly MultivariateNormal? joint;

    /// <summary>Whether the joint prior has no names, and so covers every coefficient in order.</summary>
    private readonly bool isByPosition;
    private readonly (string Name, Setting Setting)[] exceptions;

    private NormalPrior(
        Setting? common, MultivariateNormal? joint, bool isByPosition, (string, Setting)[] exceptions)
    {
        this.common = common;
        this.joint = joint;
        this.isByPosition = isByPosition;
        this.exceptions = exceptions;
    }

    public static NormalPrior Independent(double mean, double standardDeviation) =>
        new(Setting.Of(mean, standardDeviation), null, false, []);

    public static NormalPrior Joint(string[]? names, double[] means, Matrix<double> covariance)
    {
        string[] labels = names ?? [.. means.Select((_, j) => Invariant($"number {j + 1}"))];
        return new(null, new(labels, means, covariance, "prior mean"), names is null, []);
    }

    public NormalPrior With(string name, double mean, double standardDeviation)
    {
        var others = exceptions.Where(old => old.Name != name);
        return new(common, joint, isByPosition, [.. others, (name, Setting.Of(mean, standardDeviation))]);
    }

    public override string ToString()
    {
        string general = common is not null ? $"{common} on all but an intercept"
            : isByPosition ? "joint normal on all coefficients"
            : $"joint normal on {Quoted.List(joint!.Means.Names)}";
        IEnumerable<string> particular = exceptions.Select(each => $"{TextTable.Clean(each.Name)}: {each.Setting}");
        return string.Join("; ", particular.Prepend(general));
    }

    internal override ResolvedPrior Resolve(PriorContext context)
    {
        ModelSpecification model = context.Likelihood.Model;
        string[] names = model.CoefficientNames();
        int[] block = JointPositions(names);
        bool IsIntercept(int j) => model.Encoding.HasIntercept && j % context.Design.Columns == 0;
        Setting?[] settings = [.. names.Select((_, j) => IsIntercept(j) ? null : common)];

        // The wider a name, the earlier it is applied, so that the narrower wins.
        var byWidth = exceptions
            .Select(each => (Covered: Covered(model, each.Name), each))
            .OrderByDescending(pair => pair.Covered.Length);
        foreach (var (covered, exception) in byWidth)
        {
            if (covered.Intersect(block).Any())
            {
                throw GlmException.Of(
                    $"{Quoted.Text(exception.Name)} has both a joint prior and one of its own.",
                    $"Give it one of the two.");
            }

            Array.ForEach(covered, j => settings[j] = exception.Setting);
        }

        IEnumerable<PenaltyRow> independent = settings.Select((setting, j) => setting?.RowFor(j)).OfType<PenaltyRow>();
        PenaltyRow[] squares = [.. JointRows(block), .. independent];
        return new(ToString()) { Terms = squares.Length == 0 ? PriorTerms.None : new(new NormalTerm(squares)) };
    }

    private static int[] Covered(ModelSpecification model, string name) => model.PositionsOf(name) is [_, ..] covered
        ? covered
        : throw Unknown(name, model.TermAndCoefficientNames(), "coefficients and terms");

    private static GlmException Unknown(string name, string[] known, string plural) =>
        GlmException.Of(
            $"The normal prior names {Quoted.Text(name)}, which is not in the model.",
            $"{NearestName.Hint(name, known, plural)}");

    private int[] JointPositions(string[] names)
    {
        if (isByPosition)
        {
            return joint!.Means.Count == names.Length
                ? [.. Enumerable.Range(0, names.Length)]
                : throw GlmException.Of(
                    $"The joint normal prior has {joint.Means.Count} means, but the model has {names.Length}",
                    $"coefficients: {Quoted.List(names)}. Give one for each, or name them.");
        }

        return [.. (joint?.Means.Names ?? []).Select(PositionOf)];

        int PositionOf(string name) =>
            Array.IndexOf(names, name) is >= 0 and int j ? j : throw Unknown(name, names, "coefficients");
    }

    /// <summary>With the covariance LL′, the rows of L⁻¹(β − mean) are independent standard normals.</summary>
    private PenaltyRow[] JointRows(int[] positions)
    {
        if (joint is null)
        {
            return [];
        }

        // L′ is upper triangular, so the solver's elimination never swaps rows, and zeros stay zeros.
        Matrix<double> whitening = joint.Root.Transpose().Inverse();
        return [.. whitening.EnumerateColumns().Select(SquareOf)];

        PenaltyRow SquareOf(Vector<double> row)
        {
            Entry[] coefficients = [.. positions
                .Select((position, j) => new Entry(position, row[j]))
                .Where(entry => entry.Value != 0)
                .OrderBy(entry => entry.Index)];
            return new(coefficients, joint.Means.Select((mean, j) => mean * row[j]).Sum());
        }
    }

    private sealed record Setting(double Mean, double StandardDeviation)
    {
        private bool IsFlat => double.IsPositiveInfinity(StandardDeviation);

        public static Setting Of(double mean, double standardDeviation)
        {
            double pull = (1 + Math.Abs(mean)) / standardDeviation / standardDeviation;
            return standardDeviation > 0 && double.IsFinite(mean) && double.IsFinite(pull)
                ? new(mean, standardDeviation)
                : throw GlmException.Of(
                    $"A normal prior needs a finite mean and a standard deviation above 0,",
                    $"but they are {mean} and {standardDeviation}. To fix a coefficient, use an offset.");
        }

        public PenaltyRow? RowFor(int coefficient) =>
            IsFlat ? null : new([new(coefficient, 1 / StandardDeviation)], Mean / StandardDeviation);

        public override string ToString() =>
            IsFlat ? "flat" : Invariant($"normal(mean {Mean:G6}, sd {StandardDeviation:G6})");
    }
}
