using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BayesGlm.Data.Sources;

/// <summary>Finds the members of a type that become columns.</summary>
internal static class RecordMembers
{
    public const DynamicallyAccessedMemberTypes Needed =
        DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    private const BindingFlags PublicInstance = BindingFlags.Public | BindingFlags.Instance;
    private const string IfTrimmed = "A member trimmed away gives an error that names it, never a wrong value.";

    /// <summary>Reads a property or field of a record, boxed.</summary>
    public static Func<object, object?> Reader(MemberInfo member) => member is PropertyInfo property
        ? record => Unwrapped(property.GetValue(record, BindingFlags.DoNotWrapExceptions, null, null, null))
        : record => Unwrapped(((FieldInfo)member).GetValue(record));

    /// <summary>The public properties and fields.</summary>
    public static MemberInfo[] Find([DynamicallyAccessedMembers(Needed)] Type type)
    {
        IEnumerable<MemberInfo> properties = type.GetProperties(PublicInstance)
            .Concat(type.IsInterface ? Inherited(type) : [])
            .Where(property => property is { GetMethod.IsPublic: true, PropertyType.IsByRefLike: false })
            .Where(property => property.GetIndexParameters() is []);

        // A derived type's member comes before the one that it hides.
        MemberInfo[] members = [.. properties.Concat(type.GetFields(PublicInstance)).DistinctBy(member => member.Name)];
        return members.Length > 0 && !typeof(IEnumerable).IsAssignableFrom(type) ? members : throw NotRecord(type);
    }

    public static GlmException NotRecord(Type type) => GlmException.Of(
        $"The type {type.Name} is not a record with public properties or fields, nor a dictionary by name.",
        $"Select each item into one, such as new {{ x = item }}, or add columns with Dataset.With.");

    /// <summary>Whether a property or field is an F# option.</summary>
    public static bool IsOption(MemberInfo member) =>
        ((member as PropertyInfo)?.PropertyType ?? ((FieldInfo)member).FieldType)
            is { Namespace: "Microsoft.FSharp.Core", Name: "FSharpOption`1" or "FSharpValueOption`1" };

    /// <summary>The content of an F# option, which is null if it has none; any other value as it is.</summary>
    public static object? Unwrapped(object? value)
    {
        if (value is null or IConvertible
            || value.GetType() is not { IsGenericType: true, Namespace: "Microsoft.FSharp.Core" } type)
        {
            return value;
        }

        return type.Name switch
        {
            "FSharpValueOption`1" when Property(value, "IsSome") is false => null,
            "FSharpOption`1" or "FSharpValueOption`1" => Property(value, "Value") ?? (HasValue(type) ? null : value),
            _ => value,
        };
    }

    /// <summary>A public property's value, or null if there is no such property.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = IfTrimmed)]
    public static object? Property(object owner, string name) =>
        owner.GetType().GetProperty(name, PublicInstance)?.GetValue(owner);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = IfTrimmed)]
    private static bool HasValue(Type option) => option.GetProperty("Value", PublicInstance) is not null;

    /// <summary>Reflection does not list what an interface inherits.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = IfTrimmed)]
    private static IEnumerable<PropertyInfo> Inherited(Type type) =>
        type.GetInterfaces().SelectMany(parent => parent.GetProperties(PublicInstance));
}
