using System.Reflection;
using System.Runtime.CompilerServices;

namespace SeisBridge.Tests;

public class PublicNamesTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    /// <summary>A line may be added, by `./run names`; one that a release had may never change.</summary>
    [Test]
    public void ThePublicNamesAreThoseOfTheSnapshot()
    {
        string[] names = [.. typeof(Work).Assembly.GetExportedTypes().SelectMany(Describe).Order(StringComparer.Ordinal)];
        if (Environment.GetEnvironmentVariable("SEISBRIDGE_WRITE_NAMES") is not null)
        {
            File.WriteAllText(SnapshotPath(), string.Join('\n', names) + '\n');
        }

        Assert.That(names, Is.EqualTo(File.ReadAllLines(SnapshotPath())));
    }

    private static string SnapshotPath([CallerFilePath] string here = "") => Path.Combine(Path.GetDirectoryName(here)!, "PublicNames.txt");

    private static IEnumerable<string> Describe(Type type) => type.GetMembers(Declared)
        .Where(member => member is not (MethodInfo { IsSpecialName: true } or FieldInfo { IsSpecialName: true }) && !member.IsDefined(typeof(CompilerGeneratedAttribute)))
        .Select(member => member switch
        {
            ConstructorInfo constructor => $"({Parameters(constructor)})",
            MethodInfo method => $".{method.Name}({Parameters(method)}): {Name(method.ReturnType)}",
            PropertyInfo property => $".{property.Name}: {Name(property.PropertyType)}",
            _ => $".{member.Name}",
        })
        .Select(member => $"{type.Namespace}.{Name(type)}{member}");

    private static string Parameters(MethodBase method) => string.Join(", ", method.GetParameters().Select(each => $"{Name(each.ParameterType)} {each.Name}"));

    private static string Name(Type type) => type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Name))}>" : type.Name;
}
