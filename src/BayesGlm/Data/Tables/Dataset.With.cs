using BayesGlm.Data.Columns;

namespace BayesGlm;

public sealed partial class Dataset
{
    /// <summary>
    /// The data with a numeric column added, or put in place of the one of that name. NaN and null are missing values.
    /// </summary>
    /// <exception cref="GlmException">There is not one value for each row.</exception>
    public Dataset With(string name, IEnumerable<double> values) =>
        Put(new NumericVariable(name, [.. Checked(values)]));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<double?> values) =>
        With(name, Checked(values).Select(value => value ?? double.NaN));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<int> values) =>
        With(name, Checked(values).Select(value => (double)value));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<int?> values) =>
        With(name, Checked(values).Select(value => (double?)value));

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<long> values) => Collect(name, values);

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<long?> values) => Collect(name, values);

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<decimal> values) => Collect(name, values);

    /// <inheritdoc cref="With(string, IEnumerable{double})"/>
    public Dataset With(string name, IEnumerable<decimal?> values) => Collect(name, values);

    /// <summary>
    /// The data with a logical column added or replaced. Its levels are FALSE and TRUE; null is a missing value.
    /// </summary>
    /// <exception cref="GlmException">There is not one value for each row.</exception>
    public Dataset With(string name, IEnumerable<bool> values) =>
        With(name, Checked(values).Select(value => (bool?)value));

    /// <inheritdoc cref="With(string, IEnumerable{bool})"/>
    public Dataset With(string name, IEnumerable<bool?> values) => Put(Factors.FromLogical(name, Checked(values)));

    /// <summary>The data with a factor added or replaced. Its levels sort ordinally; null is a missing value.</summary>
    /// <exception cref="GlmException">There is not one value for each row.</exception>
    public Dataset With(string name, IEnumerable<string?> values) => Put(Factors.FromText(name, Checked(values)));

    /// <summary>
    /// The data with a factor added or replaced. Its levels are the names, sorted by value; null is a missing value.
    /// </summary>
    /// <exception cref="GlmException">There is not one value for each row.</exception>
    public Dataset With<TEnum>(string name, IEnumerable<TEnum> values)
        where TEnum : struct, Enum => Put(Factors.FromEnums(name, Checked(values).Cast<Enum?>()));

    /// <inheritdoc cref="With{TEnum}(string, IEnumerable{TEnum})"/>
    public Dataset With<TEnum>(string name, IEnumerable<TEnum?> values)
        where TEnum : struct, Enum => Put(Factors.FromEnums(name, Checked(values).Cast<Enum?>()));

    private static IEnumerable<T> Checked<T>(IEnumerable<T> values) =>
        values ?? throw new ArgumentNullException(nameof(values));

    private Dataset Collect<T>(string name, IEnumerable<T> values) =>
        Put(ValueCollector.Collect(name, Checked(values)));
}
