namespace BayesGlm.Text;

/// <summary>Lets messages name the rows of a batch or a sample as the user's source numbers them.</summary>
internal static class RowNames
{
    private static readonly AsyncLocal<Func<int, string?>?> Naming = new();

    public static string? Of(int index) => Naming.Value?.Invoke(index);

    /// <summary>Changes what <see cref="Quoted.Row"/> gives, here and in work started here, until disposed.</summary>
    public static IDisposable Use(Func<int, string?> nameOf)
    {
        var scope = new Scope(Naming.Value);
        Naming.Value = nameOf;
        return scope;
    }

    private sealed class Scope(Func<int, string?>? outer) : IDisposable
    {
        public void Dispose() => Naming.Value = outer;
    }
}
