using System.Runtime.CompilerServices;
using BayesGlm.Data;
using BayesGlm.Formulas;
using MathNet.Numerics.LinearAlgebra;

namespace BayesGlm.Messages;

/// <summary>Plain data from which an object that holds more is made again.</summary>
internal sealed record StandIn(Type Type, Func<object, object> From, Func<object, object> Restore);

/// <summary>The few types that do not travel as their own fields.</summary>
internal static class StandIns
{
    private static readonly Dictionary<Type, StandIn> All = new(
    [
        // The state is what a saved fit holds. The terms are compiled from it on arrival.
        Of((DesignEncoding encoding) => encoding.State, state => new(state)),
        Of((NumericVariable column) => (column.Name, column.Values), plain => new(plain.Name, plain.Values)),
        Of((FormattableString text) => Invariant(text), text => FormattableStringFactory.Create("{0}", text)),
        Of(
            (Matrix<double> matrix) => (matrix.RowCount, matrix.ColumnCount, Values: matrix.ToColumnMajorArray()),
            plain => Matrix<double>.Build.Dense(plain.RowCount, plain.ColumnCount, plain.Values)),
        Of((System.Text.Encoding encoding) => encoding.CodePage, TextEncoding),
    ]);

    public static StandIn? For(Type type) => All.GetValueOrDefault(type);

    private static KeyValuePair<Type, StandIn> Of<T, TPlain>(Func<T, TPlain> from, Func<TPlain, T> restore)
        where T : class
        where TPlain : notnull =>
        new(typeof(T), new(typeof(TPlain), value => from((T)value), plain => restore((TPlain)plain)));

    private static System.Text.Encoding TextEncoding(int codePage) =>
        System.Text.CodePagesEncodingProvider.Instance.GetEncoding(codePage)
        ?? System.Text.Encoding.GetEncoding(codePage);
}
