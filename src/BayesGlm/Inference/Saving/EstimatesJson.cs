using BayesGlm.Text.Json;

namespace BayesGlm.Inference.Saving;

/// <summary>
/// Saves estimates twice: as "coefficients" for people and other programs, and as "working", which gives every number.
/// </summary>
internal static class EstimatesJson
{
    /// <summary>The two may differ by this share, so that old files survive another order of summing.</summary>
    private const double Agreement = 1e-9;

    public static void Coefficients(this SavedWriter writer, string name, IEnumerable<Coefficient> table) =>
        writer.Objects(name, table, row =>
        {
            writer.Text("name", row.Name);
            writer.Number("estimate", row.Estimate);
            writer.Number("standardError", row.StandardError);
        });

    public static void Estimates(this SavedWriter writer, string name, Estimates estimates) =>
        writer.Object(name, estimates, _ =>
        {
            int size = estimates.Point.Length;
            writer.SparseVectors("basis", estimates.Basis.Vectors);
            writer.Numbers("point", estimates.Point);
            writer.Square("covariance", estimates.Covariance.Length < size ? null : estimates.Covariance, size);
            writer.Square("modelCovariance", estimates.ModelCovariance, size);
            writer.Number("degreesOfFreedom", estimates.DegreesOfFreedom);
            writer.Integers("aliased", Enumerable.Range(0, estimates.Aliased.Length).Where(j => estimates.Aliased[j]));
            writer.SparseVectors("dependencies", estimates.Dependencies);
            writer.Object("separation", estimates.Recession, recession =>
            {
                writer.Numbers("direction", recession.Direction);
                writer.Number("tolerance", recession.Tolerance);
                writer.Integers("signs", recession.Signs);
                writer.Numbers("probe", recession.Level?.Probe);
                writer.Integers("unknown", recession.Level?.Unknown.Select(isUnknown => isUnknown ? 1 : 0));
            });
        });

    /// <summary>
    /// Reads the working estimates, and holds the readable table to them. Given errors stand for a covariance.
    /// </summary>
    public static Estimates Estimates(
        this SavedValue saved, ModelSpecification model, SavedValue coefficients, double[]? standardErrors = null)
    {
        string[] names = model.CoefficientNames();
        int columns = model.Encoding.ColumnNames.Count;
        var basis = new Basis(saved["basis"].SparseVectors(columns), columns);
        int size = basis.Columns <= columns
            ? basis.Columns * model.Family.Predictors
            : throw saved["basis"].Invalid("no longer than the model's columns");
        HashSet<int> aliased = [.. saved["aliased"].Integers(0, names.Length - 1)];
        double[] covariance = standardErrors is null ? saved["covariance"].Covariance(size) : [];
        bool[] isAliased = [.. names.Select((_, j) => aliased.Contains(j))];
        var estimates = new Estimates(basis, saved["point"].FiniteNumbers(size), covariance, isAliased)
        {
            ModelCovariance = standardErrors is null ? saved.Optional("modelCovariance")?.Covariance(size) : null,
            DegreesOfFreedom = saved["degreesOfFreedom"].NotNegative(),
            Dependencies = saved["dependencies"].SparseVectors(columns),
            Recession = saved.Optional("separation")?.Recession(size, names.Length, model.Family.HasParts),
        };

        if ((aliased.Count == 0) != (estimates.Dependencies.Length == 0))
        {
            throw saved["dependencies"].Invalid("given just when a coefficient is aliased");
        }

        NamedList<Coefficient> computed = estimates.ToCoefficients(names, standardErrors);
        return computed.Zip(coefficients.Items(row => row, names.Length), Agrees).All(agrees => agrees)
            ? estimates
            : throw coefficients.Invalid("the names, estimates and standard errors that the rest of the file gives");
    }

    public static void SparseVectors(this SavedWriter writer, string name, Entry[][] vectors) =>
        writer.Objects(name, vectors, vector =>
        {
            writer.Integers("columns", vector.Select(entry => entry.Index));
            writer.Numbers("values", vector.Select(entry => entry.Value));
        });

    public static Entry[][] SparseVectors(this SavedValue saved, int length) => saved.Items<Entry[]>(vector =>
    {
        int[] columns = vector["columns"].Integers(0, length - 1);
        if (columns.Distinct().Count() < columns.Length)
        {
            throw vector["columns"].Invalid("a list without repeats");
        }

        double[] values = vector["values"].FiniteNumbers(columns.Length);
        return [.. columns.Zip(values, (column, value) => new Entry(column, value))];
    });

    /// <summary>Whether a number that the file shows is the one that its working numbers give.</summary>
    public static bool Agrees(double computed, double saved) =>
        computed.Equals(saved) || Math.Abs((saved / computed) - 1) <= Agreement;

    private static RecessionDirection Recession(this SavedValue saved, int size, int coefficients, bool hasParts)
    {
        int[] signs = saved["signs"].Integers(-1, 1, coefficients);
        bool[] Unknown() => Array.ConvertAll(saved["unknown"].Integers(0, 1, coefficients), bit => bit == 1);
        return new(saved["direction"].FiniteNumbers(size), saved["tolerance"].NotNegative(), signs)
        {
            Level = hasParts ? new(saved["probe"].FiniteNumbers(size), Unknown()) : null,
        };
    }

    /// <summary>
    /// No covariance exceeds the largest variance. The check is loose, so that no rounding in a true one can fail it.
    /// </summary>
    private static double[] Covariance(this SavedValue saved, int size)
    {
        double[] matrix = saved.Square(size);
        var variances = Enumerable.Range(0, size).Select(j => Math.Abs(matrix[(j * size) + j]));
        double bound = 10 * variances.Aggregate(0.0, Math.Max);
        return Array.Exists(matrix, value => Math.Abs(value) > bound)
            ? throw saved.Invalid("a covariance matrix")
            : matrix;
    }

    private static bool Agrees(Coefficient computed, SavedValue saved) => saved["name"].Text() == computed.Name
        && Agrees(computed.Estimate, saved["estimate"].Number())
        && Agrees(computed.StandardError, saved["standardError"].Number());
}
