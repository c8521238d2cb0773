import django.contrib.auth.models
import django.contrib.auth.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import participants.validators


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                ("first_name", models.CharField(blank=True, max_length=150, verbose_name="first name")),
                ("last_name", models.CharField(blank=True, max_length=150, verbose_name="last name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email address")),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="date joined"),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "verbose_name_plural": "users",
                "abstract": False,
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="Authority",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("der", models.BinaryField()),
                (
                    "fingerprint",
                    models.CharField(db_index=True, max_length=64, verbose_name="fingerprint (SHA-256)"),
                ),
                ("subject", models.TextField(verbose_name="issued to")),
                ("serial", models.CharField(max_length=64, verbose_name="serial number")),
                ("starts_at", models.DateTimeField(verbose_name="valid from")),
                ("expires_at", models.DateTimeField(verbose_name="valid until")),
                ("is_trusted", models.BooleanField(default=True, verbose_name="is trusted")),
                (
                    "list_url",
                    models.URLField(
                        blank=True,
                        help_text="It is fetched every hour.",
                        verbose_name="address of the revocation list",
                    ),
                ),
                (
                    "list_issued_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="revocation list issued"),
                ),
                ("list_due_at", models.DateTimeField(blank=True, null=True, verbose_name="next list due")),
                ("list_error", models.TextField(blank=True, verbose_name="last error in fetching it")),
                (
                    "issuer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="participants.authority",
                    ),
                ),
            ],
            options={
                "verbose_name": "certification authority",
                "verbose_name_plural": "certification authorities",
            },
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("der", models.BinaryField()),
                (
                    "fingerprint",
                    models.CharField(db_index=True, max_length=64, verbose_name="fingerprint (SHA-256)"),
                ),
                ("subject", models.TextField(verbose_name="issued to")),
                ("serial", models.CharField(max_length=64, verbose_name="serial number")),
                ("starts_at", models.DateTimeField(verbose_name="valid from")),
                ("expires_at", models.DateTimeField(verbose_name="valid until")),
                ("warned_at", models.DateTimeField(blank=True, null=True)),
                (
                    "authority",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.authority",
                        verbose_name="certification authority",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="certificates",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
            ],
            options={
                "verbose_name": "certificate",
                "verbose_name_plural": "certificates",
            },
        ),
        migrations.CreateModel(
            name="Participant",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "eic",
                    models.CharField(
                        max_length=16,
                        unique=True,
                        validators=[participants.validators.validate_eic],
                        verbose_name="EIC",
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Users of an inactive participant cannot act for it.",
                        verbose_name="is active",
                    ),
                ),
                ("is_market_operator", models.BooleanField(default=False, verbose_name="Market operator")),
                (
                    "is_transmission_operator",
                    models.BooleanField(default=False, verbose_name="Transmission system operator"),
                ),
                (
                    "is_distribution_operator",
                    models.BooleanField(default=False, verbose_name="Distribution system operator"),
                ),
                ("is_supplier", models.BooleanField(default=False, verbose_name="Supplier")),
                (
                    "is_balance_responsible",
                    models.BooleanField(default=False, verbose_name="Balance responsible party"),
                ),
                ("is_buyer", models.BooleanField(default=False, verbose_name="Renewables buyer")),
                ("is_producer", models.BooleanField(default=False, verbose_name="Producer")),
            ],
            options={
                "verbose_name": "market participant",
                "verbose_name_plural": "market participants",
                "ordering": ["name"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("is_market_operator", True),
                            ("is_transmission_operator", True),
                            ("is_distribution_operator", True),
                            ("is_supplier", True),
                            ("is_balance_responsible", True),
                            ("is_buyer", True),
                            ("is_producer", True),
                            _connector="OR",
                        ),
                        name="participant_has_a_market_role",
                        violation_error_message="Choose at least one market role.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("DEFAULT", "Basic user"),
                            ("SEPS", "SEPS"),
                            ("DOD", "DOD"),
                            ("PDS", "PDS"),
                            ("DOD_ADMIN", "DOD Admin"),
                            ("PDS_ADMIN", "PDS Admin"),
                            ("SZ", "Balance responsible party"),
                            ("OKTE", "OKTE"),
                        ],
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "participant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="participants.participant",
                        verbose_name="market participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "role",
                "verbose_name_plural": "roles",
            },
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("recorded_at", models.DateTimeField(verbose_name="time")),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("login", "Signed in"),
                            ("logout", "Signed out"),
                            ("refusal", "Access refused"),
                            ("send", "Sent data"),
                            ("read", "Read"),
                            ("download", "Downloaded"),
                            ("rights", "Changed rights"),
                            ("gateway", "Managed the gateway"),
                        ],
                        max_length=10,
                        verbose_name="action",
                    ),
                ),
                ("username", models.CharField(blank=True, max_length=150, verbose_name="user")),
                ("address", models.GenericIPAddressField(blank=True, null=True, verbose_name="IP address")),
                ("subject", models.TextField(blank=True, verbose_name="subject")),
                (
                    "participant",
                    models.ForeignKey(
                        blank=True,
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="participants.participant",
                    ),
                ),
            ],
            options={
                "verbose_name": "audit entry",
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RevokedSerial",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("serial", models.CharField(max_length=64)),
                (
                    "authority",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="revoked",
                        to="participants.authority",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="ServiceAccount",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="service_account",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                ("password_salt", models.CharField(editable=False, max_length=32)),
                ("password_digest", models.CharField(editable=False, max_length=64)),
                (
                    "networks",
                    models.TextField(
                        blank=True,
                        help_text="IP addresses or ranges such as 192.0.2.0/24, one a line. With none, it cannot use SOAP.",
                        validators=[participants.validators.validate_networks],
                        verbose_name="allowed addresses",
                    ),
                ),
                (
                    "mail_address",
                    models.EmailField(
                        blank=True,
                        help_text="Only if it sends messages by signed e-mail.",
                        max_length=254,
                        verbose_name="sends mail from",
                    ),
                ),
            ],
            options={
                "verbose_name": "service account",
                "verbose_name_plural": "service accounts",
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("mail_address", ""), _negated=True),
                        fields=("mail_address",),
                        name="mail_address_names_one_account",
                        violation_error_message="Another service account already has this e-mail address.",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="authority",
            constraint=models.UniqueConstraint(fields=("fingerprint",), name="authority_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="certificate",
            constraint=models.UniqueConstraint(fields=("user", "fingerprint"), name="certificate_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="membership",
            constraint=models.UniqueConstraint(
                fields=("user", "participant", "role"), name="membership_is_unique"
            ),
        ),
        migrations.AddIndex(
            model_name="auditentry",
            index=models.Index(fields=["participant", "-id"], name="audit_of_participant"),
        ),
        migrations.AddConstraint(
            model_name="revokedserial",
            constraint=models.UniqueConstraint(fields=("authority", "serial"), name="serial_is_revoked_once"),
        ),
    ]
