namespace BayesGlm.Messages;

/// <summary>Something that was to be sent is not plain data.</summary>
internal sealed class NotPlainException(Type type)
    : NotSupportedException($"A {type} is not plain data, so it cannot be sent to a silo or from one.")
{
    public bool IsDelegate => type.IsAssignableTo(typeof(Delegate));
}
